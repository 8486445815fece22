/* Searching several ports at once. */
#include "tools/cli/commands/probe/survey.h"

#include "tools/cli/arguments/selection.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/parallel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A search has dozens of steps: too many for a line each. */
enum { LINE_PERIOD_S = 3 };

int survey_add_port(struct survey *survey, const char *name)
{
    for (size_t i = 0; i < survey->port_count; i++) {
        if (strcmp(survey->ports[i].name, name) == 0)
            return EXIT_DONE;
    }
    if (survey->port_count == SURVEY_PORTS_MAX)
        return report_failure(EXIT_USAGE, "probe takes %d ports at most", SURVEY_PORTS_MAX);
    if (!survey->ports)
        survey->ports = calloc(SURVEY_PORTS_MAX, sizeof *survey->ports);

    char *const copy = survey->ports ? strdup(name) : NULL;
    if (!copy)
        return report_out_of_memory();
    survey->ports[survey->port_count++] = (struct surveyed_port){.survey = survey, .name = copy};
    return EXIT_DONE;
}

/* A search goes on for many seconds, and whoever has seen their device can end it. */
static void show_found(struct surveyed_port *port, const struct found_device *found)
{
    struct survey *const survey = port->survey;
    char rate[32] = "";

    if (found->baud != 0)
        snprintf(rate, sizeof rate, ", %u baud", (unsigned)found->baud);
    pthread_mutex_lock(&survey->lock);
    for (size_t i = 0; i < survey->port_count; i++)
        progress_clear(&survey->ports[i].progress);
    report("found %s (%s, serial %s%s) on %s", found->identity.address,
           found->identity.model[0] != '\0' ? found->identity.model : "unknown model",
           found->identity.serial[0] != '\0' ? found->identity.serial : "unknown", rate,
           port->name);
    pthread_mutex_unlock(&survey->lock);
}

static void on_found(sensorhal_device *device, uint32_t baud, void *user)
{
    struct surveyed_port *const port = user;
    struct found_device *const devices =
        reallocarray(port->devices, port->device_count + 1, sizeof *devices);
    sensorhal_point points[SENSORHAL_POINTS];

    if (!devices) {
        port->out_of_memory = true;
        return;
    }
    port->devices = devices;

    struct found_device *const found = &devices[port->device_count++];
    *found = (struct found_device){
        .baud = baud,
        .point_count = sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS),
        .has_output = sensorhal_device_list_points(device, "*.enable", NULL, 0) > 0,
    };
    found->is_bridge = found->point_count == 0 ||
                       (found->point_count == 1 && points[0] == SENSORHAL_MEASUREMENT(0, 0));
    sensorhal_device_get_identity(device, &found->identity);
    sensorhal_device_line_time(device, &found->poll_s, &found->readback_s);
    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        if (!sensorhal_device_channel_name(device, channel, found->channels[channel]))
            found->channels[channel][0] = '\0';
    }
    if (terminal_is_screen(STDERR_FILENO))
        show_found(port, found);
}

static void on_progress(const char *step, double done, void *user)
{
    struct surveyed_port *const port = user;
    struct survey *const survey = port->survey;
    char text[sizeof port->progress.step];
    char tally[32] = "";

    /* Here and not in the handler, which would miss a search that had yet to begin. */
    if (interrupted())
        sensorhal_bus_cancel(port->bus);
    if (!progress_has_bar(&port->progress)) {
        if (steady_ns() < port->next_line_ns)
            return;
        port->next_line_ns = steady_ns() + LINE_PERIOD_S * NS_PER_S;
    }
    if (port->device_count > 0)
        snprintf(tally, sizeof tally, "%zu found; ", port->device_count);
    /* The port comes last, since a lasting name may be wider than the terminal. */
    snprintf(text, sizeof text, "%s%s on %s", tally, step, port->name);

    /* The ports share one bar, which the first of those that are still at work has. */
    pthread_mutex_lock(&survey->lock);
    const struct surveyed_port *first = survey->ports;
    while (first < port && first->finished)
        first++;
    if (first == port || !progress_has_bar(&port->progress))
        progress_show(text, done, &port->progress);
    pthread_mutex_unlock(&survey->lock);
}

static void search(void *item)
{
    struct surveyed_port *const port = item;

    if (port->bus && !interrupted())
        port->outcome = sensorhal_bus_probe(port->bus, port->survey->flags, on_found, on_progress,
                                            port, &port->error);
    pthread_mutex_lock(&port->survey->lock);
    progress_clear(&port->progress);
    port->finished = true;
    pthread_mutex_unlock(&port->survey->lock);
}

static void open_port(void *item)
{
    struct surveyed_port *const port = item;

    port->outcome = sensorhal_bus_open(port->name, &port->bus, &port->error);
    if (port->outcome != SENSORHAL_OK)
        port->bus = NULL;
}

static int finish_port(struct surveyed_port *port)
{
    char *const at = strrchr(port->name, '@');

    if (at && port->bus && sensorhal_bus_baud(port->bus) != 0 && at[1] != '\0' &&
        at[1 + strspn(at + 1, "0123456789")] == '\0')
        *at = '\0';
    if (port->out_of_memory)
        return report_out_of_memory();
    if (interrupted())
        return EXIT_INTERRUPTED;
    return port->outcome == SENSORHAL_OK ? EXIT_DONE : report_error(&port->error);
}

int survey_run(struct survey *survey, const struct invocation *call)
{
    int status = EXIT_DONE;

    parallel_for_each(survey->ports, survey->port_count, sizeof *survey->ports, open_port);
    for (size_t i = 0; i < survey->port_count && status == EXIT_DONE; i++) {
        survey->ports[i].progress.plain = call->trace;
        if (survey->ports[i].bus)
            status = selection_prepare_bus(call, survey->ports[i].bus);
    }
    if (status != EXIT_DONE)
        return status;

    pthread_mutex_init(&survey->lock, NULL);
    interrupt_catch();
    parallel_for_each(survey->ports, survey->port_count, sizeof *survey->ports, search);
    pthread_mutex_destroy(&survey->lock);
    for (size_t i = 0; i < survey->port_count; i++)
        status = exit_status_worst(status, finish_port(&survey->ports[i]));
    return status;
}

void survey_free(struct survey *survey)
{
    for (size_t i = 0; i < survey->port_count; i++) {
        sensorhal_bus_close(survey->ports[i].bus);
        free(survey->ports[i].devices);
        free(survey->ports[i].name);
    }
    free(survey->ports);
}
