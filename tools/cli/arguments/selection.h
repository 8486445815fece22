/*
 * The devices that a command line chooses: one by -p and -a, or a rig's by -c and -d. For commands
 * with OPTIONS_DEVICE. It applies --trace and --answer-timeout, and names the buses to interrupt.h.
 *
 *     struct selection selection;
 *     sensorhal_device *device;
 *     int status = selection_open_one(call, &selection, &device);
 *
 *     if (status == EXIT_DONE)
 *         status = work_on(device);
 *     selection_close(&selection);
 *
 * Each call that returns an int has reported its failure, and returns an exit status.
 */
#ifndef TOOLS_CLI_ARGUMENTS_SELECTION_H
#define TOOLS_CLI_ARGUMENTS_SELECTION_H

#include "tools/cli/arguments/command.h"

#include <sensorhal.h>

struct chosen_device {
    sensorhal_device *device;
    bool lazy;   /* It may have less than it lists. */
    bool tried;  /* By selection_connect(), */
    int failure; /* with this exit status. */
};

struct selection {
    struct chosen_device *devices;
    size_t device_count;
    bool qualified; /* Names start with a device's: there is a rig, and no -d. */
    sensorhal_rig *rig;
    sensorhal_bus **buses;
    size_t bus_count;
};

/* Opens the device of -p, or reads the rig file without opening a port. */
int selection_open(const struct invocation *call, struct selection *selection);

/* The same, but its devices are only identified. See sensorhal_device_set_lazy(). */
int selection_open_lazily(const struct invocation *call, struct selection *selection);

/* The same, but does not open the port of -p yet. */
int selection_declare(const struct invocation *call, struct selection *selection);

/* The same for a command that works on one device, which has answered when this succeeds. */
int selection_open_one(const struct invocation *call, struct selection *selection,
                       sensorhal_device **device);

/* Follows either of the two, whether or not it succeeded. */
void selection_close(struct selection *selection);

/* Has the device identified. Only the first call for it asks, and reports a failure. */
int selection_connect(struct chosen_device *chosen);

/* The same, and has a lazy device opened in full. */
int selection_connect_fully(struct chosen_device *chosen);

/*
 * Finds the device that a name such as "oven.tec1.target" or "oven" starts with, and the rest of
 * the name, which may be empty. Where the options chose one device, its name may be left out.
 */
int selection_split(const struct selection *selection, const char *name,
                    struct chosen_device **chosen, const char **rest);

/* Gets the one device that is chosen, or reports that the rig has several. */
int selection_only(const struct selection *selection, struct chosen_device **chosen);

/* Applies --trace and --answer-timeout to a bus that a command opened by itself. */
int selection_prepare_bus(const struct invocation *call, sensorhal_bus *bus);

#endif
