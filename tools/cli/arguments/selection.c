/* The devices that a command line chooses. */
#include "tools/cli/arguments/selection.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/trace.h"
#include "tools/common/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ANSWER_TIMEOUT_MAX_S = 60 };

static void report_notice(const sensorhal_bus *bus, const char *text, void *user)
{
    (void)bus;
    (void)user;
    report("%s", text);
}

int selection_prepare_bus(const struct invocation *call, sensorhal_bus *bus)
{
    const char *const text = option_text(call, "answer-timeout");
    sensorhal_error error;
    int64_t timeout_ns;

    sensorhal_bus_set_notice(bus, report_notice, NULL);
    if (call->trace)
        sensorhal_bus_set_trace(bus, report_trace, NULL);
    if (!text)
        return EXIT_DONE;
    /* A bare 100 could mean either seconds or milliseconds, so it needs its unit. */
    if (sensorhal_duration_parse(text, 0, &timeout_ns, &error) != SENSORHAL_OK)
        return usage_error(call, "--answer-timeout: %s", error.message);
    if (timeout_ns < NS_PER_MS || timeout_ns > ANSWER_TIMEOUT_MAX_S * NS_PER_S)
        return usage_error(call, "--answer-timeout takes 1ms to %ds", ANSWER_TIMEOUT_MAX_S);
    sensorhal_bus_set_timeout(bus, (uint32_t)(timeout_ns / NS_PER_MS));
    return EXIT_DONE;
}

static bool allocate(struct selection *selection, size_t bus_count, size_t device_count)
{
    selection->buses = calloc(bus_count + 1, sizeof(sensorhal_bus *));
    selection->devices = calloc(device_count + 1, sizeof *selection->devices);
    return selection->buses && selection->devices;
}

static int open_port(const struct invocation *call, struct selection *selection, bool at_once)
{
    const char *const port = option_text(call, "port");
    sensorhal_error error;

    if (!allocate(selection, 1, 1))
        return report_out_of_memory();
    if ((at_once ? sensorhal_bus_open_shared(port, selection->buses, &error)
                 : sensorhal_bus_declare_shared(port, selection->buses, &error)) != SENSORHAL_OK)
        return report_error(&error);
    selection->bus_count = 1;

    const int status = selection_prepare_bus(call, selection->buses[0]);
    if (status != EXIT_DONE)
        return status;
    if (sensorhal_device_declare(selection->buses[0], option_text(call, "address"),
                                 &selection->devices[0].device, &error) != SENSORHAL_OK)
        return report_error(&error);
    selection->device_count = 1;
    return EXIT_DONE;
}

static int open_rig(const struct invocation *call, struct selection *selection)
{
    const char *const name = option_text(call, "device");
    sensorhal_device *named = NULL;
    sensorhal_error error;
    int status = EXIT_DONE;

    if (sensorhal_rig_open_shared(option_text(call, "config"), &selection->rig, &error) !=
            SENSORHAL_OK ||
        (name && sensorhal_rig_find_device(selection->rig, name, &named, &error) != SENSORHAL_OK))
        return report_error(&error);

    const sensorhal_rig *const rig = selection->rig;
    if (sensorhal_rig_device_count(rig) == 0)
        return report_failure(EXIT_USAGE, "%s has no devices", option_text(call, "config"));
    if (!allocate(selection, sensorhal_rig_bus_count(rig), sensorhal_rig_device_count(rig)))
        return report_out_of_memory();
    for (size_t i = 0; i < sensorhal_rig_bus_count(rig) && status == EXIT_DONE; i++) {
        selection->buses[selection->bus_count++] = sensorhal_rig_bus(rig, i);
        status = selection_prepare_bus(call, selection->buses[i]);
    }
    for (size_t i = 0; i < sensorhal_rig_device_count(rig); i++) {
        if (!named || named == sensorhal_rig_device(rig, i))
            selection->devices[selection->device_count++].device = sensorhal_rig_device(rig, i);
    }
    selection->qualified = !named;
    return status;
}

static int choose(const struct invocation *call, struct selection *selection, bool opens_port)
{
    const bool by_port = option_given(call, "port");
    const bool by_rig = option_given(call, "config");

    *selection = (struct selection){0};
    if (!by_port && !by_rig)
        return usage_error(call, "choose a device with -p PORT [-a ADDRESS] or -c RIG; "
                                 "\"sensorhal probe\" finds devices");
    if (by_port && by_rig)
        return usage_error(call, "give -p PORT or -c RIG, not both");
    if (by_rig && option_given(call, "address"))
        return usage_error(call, "-a goes with -p; choose a rig's device with -d NAME");
    if (by_port && option_given(call, "device"))
        return usage_error(call, "-d goes with -c; choose a device on a port with -a ADDRESS");

    const int status = by_port ? open_port(call, selection, opens_port) : open_rig(call, selection);
    interrupt_set_buses(selection->buses, selection->bus_count);
    return status;
}

int selection_declare(const struct invocation *call, struct selection *selection)
{
    return choose(call, selection, false);
}

int selection_open(const struct invocation *call, struct selection *selection)
{
    const int status = choose(call, selection, true);

    return status == EXIT_DONE && !selection->rig ? selection_connect(&selection->devices[0])
                                                  : status;
}

int selection_open_lazily(const struct invocation *call, struct selection *selection)
{
    const int status = choose(call, selection, true);

    for (size_t i = 0; i < selection->device_count; i++) {
        selection->devices[i].lazy = true;
        sensorhal_device_set_lazy(selection->devices[i].device, true);
    }
    return status == EXIT_DONE && !selection->rig ? selection_connect(&selection->devices[0])
                                                  : status;
}

int selection_only(const struct selection *selection, struct chosen_device **chosen)
{
    char names[512] = "";

    *chosen = &selection->devices[0];
    if (selection->device_count == 1)
        return EXIT_DONE;
    for (size_t i = 0, used = 0; i < selection->device_count; i++, used = strlen(names))
        snprintf(names + used, sizeof names - used, "%s%s", i == 0 ? "" : ", ",
                 sensorhal_device_name(selection->devices[i].device));
    return report_failure(EXIT_USAGE, "the rig has several devices; choose one with -d: %s", names);
}

int selection_open_one(const struct invocation *call, struct selection *selection,
                       sensorhal_device **device)
{
    struct chosen_device *chosen = NULL;
    int status = selection_open(call, selection);

    if (status == EXIT_DONE)
        status = selection_only(selection, &chosen);
    if (status == EXIT_DONE)
        status = selection_connect(chosen);
    *device = status == EXIT_DONE ? chosen->device : NULL;
    return status;
}

void selection_close(struct selection *selection)
{
    interrupt_set_buses(NULL, 0);
    if (selection->rig) {
        sensorhal_rig_close(selection->rig);
    } else if (selection->bus_count > 0) {
        sensorhal_device_close(selection->devices[0].device);
        sensorhal_bus_close(selection->buses[0]);
    }
    free(selection->devices);
    free(selection->buses);
    *selection = (struct selection){0};
}

int selection_connect(struct chosen_device *chosen)
{
    sensorhal_error error;

    if (!chosen->tried && sensorhal_device_connect(chosen->device, &error) != SENSORHAL_OK)
        chosen->failure = report_error(&error);
    chosen->tried = true;
    return chosen->failure;
}

int selection_connect_fully(struct chosen_device *chosen)
{
    if (chosen->lazy && chosen->failure == EXIT_DONE) {
        sensorhal_device_set_lazy(chosen->device, false);
        chosen->lazy = chosen->tried = false;
    }
    return selection_connect(chosen);
}

static int no_such_device(const struct selection *selection, const char *name, size_t length)
{
    sensorhal_device *device;
    sensorhal_error error;
    char first[128];

    snprintf(first, sizeof first, "%.*s", (int)length, name);
    if (sensorhal_rig_find_device(selection->rig, first, &device, &error) == SENSORHAL_OK)
        return report_failure(EXIT_USAGE, "no device \"%s\"", name);
    report("%s", error.message);
    fprintf(stderr, "With -c, a name starts with its device's, as in \"%s.board.temperature\".\n",
            sensorhal_device_name(selection->devices[0].device));
    return EXIT_USAGE;
}

int selection_split(const struct selection *selection, const char *name,
                    struct chosen_device **chosen, const char **rest)
{
    const size_t length = strcspn(name, ".");
    /* With -d, "laser.target" is a point even if the device is called "laser" too. */
    const bool may_have_device =
        selection->qualified || (selection->rig && strchr(name, '.') != strrchr(name, '.'));

    *chosen = &selection->devices[0];
    *rest = name;
    for (size_t i = 0; may_have_device && i < selection->device_count; i++) {
        const char *const known = sensorhal_device_name(selection->devices[i].device);

        if (strlen(known) == length && strncasecmp(name, known, length) == 0) {
            *chosen = &selection->devices[i];
            *rest = name + length + (name[length] == '.');
            return EXIT_DONE;
        }
    }
    return selection->qualified ? no_such_device(selection, name, length) : EXIT_DONE;
}
