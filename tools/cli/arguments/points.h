/*
 * The points that a command line names. Each call that returns an int has reported its failure, and
 * returns an exit status.
 */
#ifndef TOOLS_CLI_ARGUMENTS_POINTS_H
#define TOOLS_CLI_ARGUMENTS_POINTS_H

#include "tools/cli/arguments/selection.h"

/* The row of an option table for what points_choose() reads. */
#define UNIT_OPTION                                                                             \
    {                                                                                           \
        "unit", 'u', "UNIT",                                                                    \
            "Show the points of its kind in this unit, such as K or psi; may be repeated", true \
    }

struct chosen_point {
    sensorhal_device *device;
    sensorhal_point_info info;
    sensorhal_sample sample;
    char name[160]; /* As the user would write it: "tec1.target", or "oven.tec1.target". */
    bool named;     /* By its full name, and not as one of many. */
};

struct point_list {
    struct chosen_point *points; /* In the order of the arguments, each once. Freed by free(). */
    size_t count;
    int failure; /* The exit status for devices that did not answer. They have been reported. */
    const sensorhal_device *left_out; /* One of those whose points are unknown, or NULL. */
};

enum point_scope { ALL_POINTS, POLLED_POINTS };

/*
 * Resolves the arguments ("tec1.target", "tec1.*", "tec1", "oven") and applies --unit. No argument,
 * or a device's name alone, stands for the points in `scope`. A silent device is no failure here.
 */
int points_choose(const struct invocation *call, struct selection *selection,
                  enum point_scope scope, struct point_list *list);

/* Resolves the full name of one point, on a device that answers. */
int points_choose_one(struct selection *selection, const char *name, struct chosen_point *point);

/* Fails for a named point that a lazy device has turned out to lack, by being read or written. */
int points_check_present(const struct chosen_point *points, size_t count);

/* Puts the numbers of a device's points into SENSORHAL_POINTS places, and returns how many. */
size_t points_gather(const struct point_list *list, const sensorhal_device *device,
                     sensorhal_point *points);

/* Hands the samples of those numbers, in the same order, to the list's points. */
void points_scatter(struct point_list *list, const sensorhal_device *device,
                    const sensorhal_sample *samples);

/* Whether it is what its channel is there to measure, such as "tec1.temperature". */
bool point_is_main_reading(sensorhal_point point);

#endif
