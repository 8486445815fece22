/* For the commands that keep a port for long: polling, and lending the port to other commands. */
#include "tools/cli/commands/shared/lending.h"

#include "tools/cli/output/report.h"
#include "tools/gateway/service/lender.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool is_polled(const struct lending *lending, const sensorhal_bus *bus)
{
    bool found = false;

    for (size_t i = 0; i < lending->bus_count; i++)
        found |= lending->buses[i] == bus;
    return found;
}

int lending_add(struct lending *lending, sensorhal_device *device)
{
    sensorhal_bus *const bus = sensorhal_device_bus(device);
    sensorhal_error error;

    if ((!lending->poller && sensorhal_poller_open(&lending->poller, &error) != SENSORHAL_OK) ||
        sensorhal_poller_add(lending->poller, device, &error) != SENSORHAL_OK)
        return report_error(&error);
    if (is_polled(lending, bus))
        return EXIT_DONE;

    sensorhal_bus **const buses =
        reallocarray(lending->buses, lending->bus_count + 1, sizeof(sensorhal_bus *));
    if (!buses)
        return report_out_of_memory();
    lending->buses = buses;
    buses[lending->bus_count++] = bus;
    return EXIT_DONE;
}

int lending_start(struct lending *lending, const struct selection *selection)
{
    sensorhal_error error;

    for (size_t i = 0; i < selection->bus_count; i++) {
        if (!is_polled(lending, selection->buses[i]))
            sensorhal_bus_disconnect(selection->buses[i]);
    }
    if (!lending->poller)
        return EXIT_DONE;
    if (sensorhal_poller_start(lending->poller, 0, &error) != SENSORHAL_OK)
        return report_error(&error);
    lending->lender = lender_start(lending->poller, lending->buses, lending->bus_count);
    if (!lending->lender)
        report("other commands cannot use the port meanwhile: %s", strerror(errno));
    return EXIT_DONE;
}

void lending_end(struct lending *lending)
{
    lender_stop(lending->lender);
    sensorhal_poller_close(lending->poller);
    free(lending->buses);
}
