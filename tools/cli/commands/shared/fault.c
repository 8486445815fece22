/* Naming a device's present error to someone who sets or awaits one of its points. */
#include "tools/cli/commands/shared/fault.h"

#include "tools/cli/output/report.h"
#include "tools/common/thread.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { LOOK_MS = 500, CANCEL_MS = 20 };

/*
 * Returns false if the device cannot say. One that has no error number tells of all its channels
 * at once, so it is asked only while this point is bad.
 */
static bool read_fault(const struct chosen_point *point, char text[FAULT_SIZE])
{
    sensorhal_device *const device = point->device;
    sensorhal_sample sign;
    sensorhal_point number;

    *text = '\0';
    if (sensorhal_device_find_point(device, "board.error", &number, NULL) == SENSORHAL_OK) {
        if (sensorhal_device_read(device, &number, 1, &sign, NULL) != SENSORHAL_OK ||
            sign.quality != SENSORHAL_GOOD)
            return false;
        if (sign.value == 0)
            return true;
    } else {
        sensorhal_device_latest(device, &point->info.point, 1, &sign);
        if (sign.quality != SENSORHAL_BAD)
            return sign.quality != SENSORHAL_OFFLINE;
    }
    return sensorhal_device_read_fault(device, text, FAULT_SIZE, NULL) == SENSORHAL_OK;
}

static void tell(const struct chosen_point *point, const char *fault)
{
    const char *const name = sensorhal_device_name(point->device);

    if (*fault)
        report("%s reports a fault: %s", name, fault);
    else
        report("%s reports no fault any more", name);
}

void fault_report(const struct chosen_point *point)
{
    char fault[FAULT_SIZE];

    if (read_fault(point, fault) && *fault)
        tell(point, fault);
}

static void look(struct fault_watch *watch)
{
    char fault[FAULT_SIZE];

    if (sensorhal_device_latest(watch->point->device, NULL, 0, NULL) == SENSORHAL_LINK_ONLINE &&
        read_fault(watch->point, fault) && strcmp(fault, watch->fault) != 0) {
        tell(watch->point, fault);
        snprintf(watch->fault, sizeof watch->fault, "%s", fault);
    }
}

static bool has_failed(const struct fault_watch *watch)
{
    return watch->cancels && *watch->fault;
}

/* It cancels again and again, since a call that has not begun yet would not notice. */
static void *run(void *argument)
{
    struct fault_watch *const watch = argument;
    struct pollfd ending = {.fd = watch->ending, .events = POLLIN};

    while (poll(&ending, 1, has_failed(watch) ? CANCEL_MS : LOOK_MS) <= 0) {
        if (has_failed(watch))
            sensorhal_bus_cancel(sensorhal_device_bus(watch->point->device));
        else
            look(watch);
    }
    return NULL;
}

int fault_watch_start(struct fault_watch *watch, const struct chosen_point *point, bool cancels)
{
    *watch = (struct fault_watch){.point = point, .cancels = cancels};
    look(watch);
    if (has_failed(watch))
        return EXIT_FAILED;
    watch->ending = eventfd(0, EFD_CLOEXEC);

    const int failure = watch->ending < 0 ? errno : start_thread(&watch->thread, run, watch);
    if (failure == 0)
        return EXIT_DONE;
    if (watch->ending >= 0)
        close(watch->ending);
    return report_failure(EXIT_FAILED, "cannot start a thread: %s", strerror(failure));
}

void fault_watch_end(struct fault_watch *watch)
{
    eventfd_write(watch->ending, 1);
    sensorhal_bus_cancel(sensorhal_device_bus(watch->point->device));
    pthread_join(watch->thread, NULL);
    close(watch->ending);
}
