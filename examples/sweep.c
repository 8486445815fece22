/*
 * Takes the device "oven" of a rig through some temperatures, and records the pressure at "inlet"
 * once each is stable. The oven is switched off at the end, also after a failure or Ctrl-C.
 *
 *     ./sweep rig.ini 20 25 30 >sweep.csv
 */
#include <sensorhal.h>
#include <signal.h>
#include <stdio.h>

#define WINDOW 0.2 /* °C */

enum { STABLE = 2, HOLD_MS = 500, TIMEOUT_MS = 10 * 60 * 1000 };

struct stand {
    sensorhal_device *oven;
    sensorhal_device *inlet;
    sensorhal_point temperature;
    sensorhal_point stable;
    sensorhal_point pressure;
    sensorhal_error error;
};

static sensorhal_bus *oven_bus;
static volatile sig_atomic_t interrupted;

static void interrupt(int number)
{
    (void)number;
    interrupted = 1;
    sensorhal_bus_cancel(oven_bus); /* NOLINT: it is safe in a signal handler. */
}

static bool find_points(const sensorhal_rig *rig, struct stand *s)
{
    return !sensorhal_rig_find_point(rig, "oven.tec1.temperature", &s->oven, &s->temperature,
                                     &s->error) &&
           !sensorhal_rig_find_point(rig, "oven.tec1.stable", &s->oven, &s->stable, &s->error) &&
           !sensorhal_rig_find_point(rig, "inlet.p1.pressure", &s->inlet, &s->pressure, &s->error);
}

/* In short waits, since a cancellation ends only a call that is under way. */
static bool await(struct stand *s, sensorhal_point point, double low, double high)
{
    sensorhal_status status = SENSORHAL_E_TIMEOUT;

    for (int ms = 0; ms < TIMEOUT_MS && status == SENSORHAL_E_TIMEOUT && !interrupted; ms += 5000)
        status = sensorhal_device_wait(s->oven, point, low, high, HOLD_MS, 5000, NULL, &s->error);
    return status == SENSORHAL_OK;
}

/* The temperature comes first, since "stable" may for a moment still speak of the last target. */
static bool record_step(struct stand *s, const char *text)
{
    double target;
    double temperature;
    double pressure;

    if (sensorhal_device_parse_value(s->oven, s->temperature, text, &target, &s->error) ||
        sensorhal_device_set(s->oven, "tec1.target", target, &s->error) ||
        sensorhal_device_set(s->oven, "tec1.enable", 1, &s->error) ||
        !await(s, s->temperature, target - WINDOW, target + WINDOW) ||
        !await(s, s->stable, STABLE, STABLE) ||
        sensorhal_device_get(s->oven, "tec1.temperature", &temperature, &s->error) ||
        sensorhal_device_get(s->inlet, "p1.pressure", &pressure, &s->error))
        return false;
    printf("%g,%g,%g\n", target, temperature, pressure);
    fflush(stdout);
    return true;
}

static bool are_temperatures(struct stand *s, char **texts)
{
    double unused;

    while (*texts &&
           !sensorhal_device_parse_value(s->oven, s->temperature, *texts, &unused, &s->error))
        texts++;
    return !*texts;
}

static bool sweep(struct stand *s, char **targets)
{
    bool done = true;

    oven_bus = sensorhal_device_bus(s->oven);
    signal(SIGINT, interrupt);
    printf("target,temperature,pressure\n");
    for (; done && *targets; targets++)
        done = !interrupted && record_step(s, *targets);
    signal(SIGINT, SIG_IGN);

    if (!done)
        fprintf(stderr, "%s\n", interrupted ? "interrupted" : s->error.message);
    if (sensorhal_device_set(s->oven, "tec1.enable", 0, &s->error) == SENSORHAL_OK)
        return done;
    fprintf(stderr, "the oven may still be on: %s\n", s->error.message);
    return false;
}

int main(int argc, char **argv)
{
    struct stand stand;
    sensorhal_rig *rig;
    bool done = false;

    if (argc < 3) {
        fprintf(stderr, "usage: sweep RIG TEMPERATURE...\n");
        return 2;
    }
    if (sensorhal_rig_open(argv[1], &rig, &stand.error) == SENSORHAL_OK &&
        find_points(rig, &stand) && are_temperatures(&stand, argv + 2))
        done = sweep(&stand, argv + 2);
    else
        fprintf(stderr, "%s\n", stand.error.message);
    sensorhal_rig_close(rig);
    return done ? 0 : 1;
}
