/*
 * Prints a number of samples from a rig, as they come. The poller's descriptor would fit into any
 * other event loop just as well.
 *
 *     ./stream rig.ini 1000
 */
#include <poll.h>
#include <sensorhal.h>
#include <stdio.h>
#include <stdlib.h>

static void print_sample(sensorhal_device *device, const sensorhal_sample *sample)
{
    sensorhal_point_info info;

    sensorhal_device_point_info(device, sample->point, &info);
    printf("%.3f\t%s.%s\t%g\t%s\t%s\n", (double)sample->time_ns / 1e9,
           sensorhal_device_name(device), info.name, sample->value, info.unit,
           sensorhal_quality_name((sensorhal_quality)sample->quality));
}

static void stream(sensorhal_poller *poller, int descriptor, long count)
{
    struct pollfd watched = {.fd = descriptor, .events = POLLIN};
    sensorhal_device *device;
    sensorhal_sample sample;

    while (count > 0 && poll(&watched, 1, -1) > 0) {
        for (; count > 0 && sensorhal_poller_take(poller, &device, &sample); count--)
            print_sample(device, &sample);
        fflush(stdout);
    }
}

int main(int argc, char **argv)
{
    const long count = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    sensorhal_poller *poller = NULL;
    sensorhal_rig *rig;
    sensorhal_error error;
    int descriptor;

    if (count <= 0) {
        fprintf(stderr, "usage: stream RIG COUNT\n");
        return 2;
    }

    sensorhal_status status = sensorhal_rig_open(argv[1], &rig, &error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_open(&poller, &error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_add_rig(poller, rig, &error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_set_queue(poller, 4096, &descriptor, &error);
    if (status == SENSORHAL_OK)
        status = sensorhal_poller_start(poller, 0, &error);
    if (status == SENSORHAL_OK)
        stream(poller, descriptor, count);
    else
        fprintf(stderr, "%s\n", error.message);
    sensorhal_poller_close(poller);
    sensorhal_rig_close(rig);
    return status == SENSORHAL_OK ? 0 : 1;
}
