/* What watch and log share: the chosen points are polled, and looked at on a fixed beat. */
#include "tools/cli/commands/shared/sampler.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"
#include "tools/common/clock.h"

#include <stdlib.h>

enum { POLL_MAX_MS = 250, FIRST_SAMPLES_MS = 3000, FIRST_SAMPLES_STEP_MS = 2 };

static void report_notice_with_time(const sensorhal_bus *bus, const char *text, void *user)
{
    char time[UTC_TEXT_SIZE];

    (void)bus;
    (void)user;
    report("%s %s", utc_text(utc_ns(), time), text);
}

void sampler_set_notice(const struct sampler *sampler, sensorhal_notice_fn notice, void *user)
{
    for (size_t i = 0; i < sampler->selection.bus_count; i++)
        sensorhal_bus_set_notice(sampler->selection.buses[i],
                                 notice ? notice : report_notice_with_time, user);
}

int sampler_open(const struct invocation *call, int64_t default_interval_ns,
                 struct sampler *sampler)
{
    *sampler = (struct sampler){
        .interval_ns = default_interval_ns,
        .duration_ns = INT64_MAX,
        .beats_left = INT64_MAX,
    };
    if (!option_duration(call, "interval", &sampler->interval_ns) ||
        !option_duration(call, "duration", &sampler->duration_ns) ||
        !option_integer(call, "count", 1, INT32_MAX, &sampler->beats_left))
        return EXIT_USAGE;
    if (sampler->interval_ns < NS_PER_MS || sampler->interval_ns > NS_PER_S * 24 * 3600)
        return usage_error(call, "--interval takes 1ms to 24h");
    if (sampler->duration_ns == 0)
        return usage_error(call, "--duration has to be above 0; leave it out to run until Ctrl-C");

    int status = selection_open(call, &sampler->selection);
    if (status == EXIT_DONE)
        status = points_choose(call, &sampler->selection, POLLED_POINTS, &sampler->list);
    if (status != EXIT_DONE)
        return status;
    sampler_set_notice(sampler, NULL, NULL);
    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        const struct chosen_device *const chosen = &sampler->selection.devices[i];

        if (chosen->tried && chosen->failure == EXIT_DONE)
            return EXIT_DONE;
    }
    return sampler->list.failure;
}

static int add_device(struct sampler *sampler, sensorhal_device *device)
{
    sensorhal_point points[SENSORHAL_POINTS];
    const size_t count = points_gather(&sampler->list, device, points);
    sensorhal_error error;

    if (count == 0)
        return EXIT_DONE;
    if (sensorhal_device_set_polled(device, points, count, &error) != SENSORHAL_OK)
        return report_error(&error);
    return lending_add(&sampler->lending, device);
}

/* Returns how long the line takes to read every chosen point on it once. */
static int64_t round_ms(const struct sampler *sampler, const sensorhal_bus *bus)
{
    double round_s = 0;

    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        sensorhal_device *const device = sampler->selection.devices[i].device;
        sensorhal_point points[SENSORHAL_POINTS];
        double poll_s;
        double readback_s;

        if (sensorhal_device_bus(device) == bus &&
            points_gather(&sampler->list, device, points) > 0 &&
            sensorhal_device_line_time(device, &poll_s, &readback_s))
            round_s += poll_s + readback_s;
    }
    return (int64_t)(round_s * 1000);
}

/*
 * Two polls an interval, so that each beat finds a new sample however the two clocks fall. On a
 * crowded line the period is a whole round, or devices would go stale while awaiting their turn.
 */
static int64_t set_poll_period(const struct sampler *sampler, sensorhal_device *device)
{
    const int64_t half_ms = sampler->interval_ns / NS_PER_MS / 2;
    const int64_t needed_ms = round_ms(sampler, sensorhal_device_bus(device));
    const int64_t wanted_ms = half_ms < POLL_MAX_MS ? half_ms : POLL_MAX_MS;
    const int64_t period_ms = needed_ms > POLL_MAX_MS ? needed_ms : wanted_ms;

    sensorhal_device_set_poll_ms(device, (uint32_t)period_ms);
    return period_ms;
}

/* Returns whether every device that answered at the start has been read. */
static bool take_samples(struct sampler *sampler)
{
    bool complete = true;

    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        const struct chosen_device *const chosen = &sampler->selection.devices[i];
        sensorhal_point points[SENSORHAL_POINTS];
        sensorhal_sample samples[SENSORHAL_POINTS];
        const size_t count = points_gather(&sampler->list, chosen->device, points);

        sensorhal_device_latest(chosen->device, points, count, samples);
        points_scatter(&sampler->list, chosen->device, samples);
        for (size_t k = 0; k < count && chosen->failure == EXIT_DONE; k++)
            complete &= samples[k].time_ns != 0;
    }
    return complete;
}

int sampler_start(struct sampler *sampler)
{
    int status = EXIT_DONE;
    int64_t longest_ms = 0;

    interrupt_catch();
    for (size_t i = 0; i < sampler->selection.device_count && status == EXIT_DONE; i++)
        status = add_device(sampler, sampler->selection.devices[i].device);
    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        const int64_t period_ms = set_poll_period(sampler, sampler->selection.devices[i].device);

        longest_ms = period_ms > longest_ms ? period_ms : longest_ms;
    }
    if (status == EXIT_DONE)
        status = lending_start(&sampler->lending, &sampler->selection);
    if (status != EXIT_DONE)
        return status;

    const int64_t deadline_ns = steady_ns() + (FIRST_SAMPLES_MS + 2 * longest_ms) * NS_PER_MS;
    while (!take_samples(sampler) && steady_ns() < deadline_ns &&
           interrupt_sleep_until(steady_ns() + FIRST_SAMPLES_STEP_MS * NS_PER_MS))
        ;
    sampler->start_ns = steady_ns();
    return EXIT_DONE;
}

bool sampler_next(struct sampler *sampler)
{
    /* Beats count from the start, so they do not drift. Those that were missed are not made up. */
    const int64_t due_ns = sampler->next_beat * sampler->interval_ns;
    const bool last = due_ns >= sampler->duration_ns;

    if (sampler->beats_left-- == 0 ||
        !interrupt_sleep_until(sampler->start_ns + (last ? sampler->duration_ns : due_ns)) || last)
        return false;
    sampler->next_beat = (steady_ns() - sampler->start_ns) / sampler->interval_ns + 1;
    take_samples(sampler);
    sampler->time_ns = utc_ns();
    return true;
}

void sampler_report_links(struct sampler *sampler)
{
    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        struct chosen_device *const chosen = &sampler->selection.devices[i];
        const char *const name = sensorhal_device_name(chosen->device);
        sensorhal_point points[SENSORHAL_POINTS];
        sensorhal_health health;
        char time[UTC_TEXT_SIZE];

        sensorhal_device_get_health(chosen->device, &health);

        const int failure = health.link == SENSORHAL_LINK_ONLINE ? EXIT_DONE : EXIT_NO_ANSWER;
        if (health.link == SENSORHAL_LINK_WAITING || failure == chosen->failure ||
            points_gather(&sampler->list, chosen->device, points) == 0)
            continue;
        chosen->failure = failure;
        utc_text(sampler->time_ns, time);
        if (failure == EXIT_DONE)
            report("%s %s is online", time, name);
        else
            report("%s %s is offline: %s", time, name, health.reason);
    }
}

void sampler_close(struct sampler *sampler)
{
    lending_end(&sampler->lending);
    free(sampler->list.points);
    selection_close(&sampler->selection);
}
