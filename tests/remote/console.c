/*
 * Keeps one device open for a Python test: console PORT ADDRESS. Each line of input is a call, and
 * is answered by a line with the status, the device's code, and the result or the message.
 */
#include <sensorhal.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RESULT_SIZE = 256 };

static sensorhal_bus *bus;

static void cancel(int number)
{
    (void)number;
    sensorhal_bus_cancel(bus); /* NOLINT(bugprone-signal-handler,cert-sig30-c): it is safe there. */
}

static char *next_word(void)
{
    return strtok(NULL, " \n");
}

/* read POINT */
static sensorhal_status read_point(sensorhal_device *device, char *result, sensorhal_error *error)
{
    sensorhal_point point;
    sensorhal_point_info info;
    sensorhal_sample sample;
    sensorhal_status status = sensorhal_device_find_point(device, next_word(), &point, error);

    if (status == SENSORHAL_OK)
        status = sensorhal_device_read(device, &point, 1, &sample, error);
    if (status != SENSORHAL_OK)
        return status;
    sensorhal_device_point_info(device, point, &info);
    snprintf(result, RESULT_SIZE, "%.9g %s %u %s", sample.value,
             sensorhal_quality_name((sensorhal_quality)sample.quality), (unsigned)sample.age_ms,
             info.unit);
    return SENSORHAL_OK;
}

/* write POINT VALUE... */
static sensorhal_status write_points(sensorhal_device *device, sensorhal_error *error)
{
    sensorhal_point points[SENSORHAL_SLOTS];
    double values[SENSORHAL_SLOTS];
    size_t count = 0;

    for (const char *name; count < SENSORHAL_SLOTS && (name = next_word()); count++) {
        const sensorhal_status status =
            sensorhal_device_find_point(device, name, &points[count], error);

        if (status != SENSORHAL_OK)
            return status;
        values[count] = strtod(next_word(), NULL);
    }
    return sensorhal_device_write(device, points, values, count, error);
}

static sensorhal_status call(sensorhal_device *device, const char *verb, char *result,
                             sensorhal_error *error)
{
    sensorhal_health health;

    if (strcmp(verb, "read") == 0)
        return read_point(device, result, error);
    if (strcmp(verb, "write") == 0)
        return write_points(device, error);
    if (strcmp(verb, "stop") == 0)
        return sensorhal_device_act(device, 0, SENSORHAL_STOP, error);
    sensorhal_device_get_health(device, &health);
    snprintf(result, RESULT_SIZE, "%s", sensorhal_link_name((sensorhal_link)health.link));
    return SENSORHAL_OK;
}

static void answer(sensorhal_status status, const char *result, const sensorhal_error *error)
{
    if (status == SENSORHAL_OK)
        printf("0 0 %s\n", result);
    else
        printf("%d %d %s\n", (int)status, (int)error->device_code, error->message);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    sensorhal_device *device;
    sensorhal_error error;
    char line[256];

    if (argc != 3)
        return 2;

    const sensorhal_status status = sensorhal_open(argv[1], argv[2], &device, &error);
    if (status == SENSORHAL_OK) {
        bus = sensorhal_device_bus(device);
        sigaction(SIGUSR1, &(struct sigaction){.sa_handler = cancel, .sa_flags = SA_RESTART}, NULL);
    }
    answer(status, "", &error);
    while (status == SENSORHAL_OK && fgets(line, sizeof line, stdin)) {
        char result[RESULT_SIZE] = "";

        answer(call(device, strtok(line, " \n"), result, &error), result, &error);
    }
    sensorhal_device_close(device);
    return 0;
}
