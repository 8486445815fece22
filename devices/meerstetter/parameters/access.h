/* Reading, checking and writing any one parameter. All of this is for a step of a session. */
#ifndef DEVICES_MEERSTETTER_PARAMETERS_ACCESS_H
#define DEVICES_MEERSTETTER_PARAMETERS_ACCESS_H

#include "devices/meerstetter/parameters/notation.h"
#include "devices/meerstetter/parameters/session.h"

/* A device has been seen to read 1 back as 0.99976. */
#define READ_BACK_TOLERANCE 1e-3

/* One instance of a parameter, as this device has it. */
struct target {
    const struct mecom_entry *entry; /* NULL if no table has it. */
    struct mecom_parameter parameter;
    struct mecom_meta meta;
    struct range borrowed; /* The device's limits for the parameter that it stands in for. */
    struct form form;      /* It has labels only where they can be relied on. */
    bool by_name;
    char title[2 * SENSORHAL_NAME_SIZE]; /* For messages: "kp:2". */
};

/* Find a parameter by a user's "NAME|ID[:INSTANCE]", and by a name from a table. */
sensorhal_status target_resolve(struct mecom_session *session, const char *text,
                                struct target *target);
sensorhal_status target_find(struct mecom_session *session, const char *name, int instance,
                             struct target *target);

/* As target_resolve(), but without `borrowed`, so the target is only for reading. */
sensorhal_status target_describe(struct mecom_session *session, const char *text,
                                 struct target *target);

/* Makes it another instance of its parameter, whose own limits may differ. */
void target_choose_instance(struct target *target, uint8_t instance);

/* Returns whether it is known what a number means on this device. */
bool target_is_established(const struct target *target, double number);

/* Gives the device's own limits, which are infinite where it tells none. */
struct range target_limits(const struct target *target);

/* The caller frees `values` in any case. */
sensorhal_status target_read(struct mecom_session *session, const struct target *target,
                             struct values *values);

/*
 * Checks whether the values may be written: the access, the length, the device's limits and the rig
 * file's. Its message is the bare reason, for target_blame() to complete.
 */
sensorhal_status target_check(struct mecom_session *session, const struct target *target,
                              const struct values *values);

/* Puts port, device and parameter before a bare reason. Returns `status`, which may be OK. */
sensorhal_status target_blame(struct mecom_session *session, const struct target *target,
                              sensorhal_status status);

/* Checks what a condition's setting holds on the device, before its value is chosen. */
sensorhal_status access_check_stored(struct mecom_session *session,
                                     const struct mecom_condition *condition, uint8_t instance);

/* Checks the values and what they would bring into force, and then writes them. */
sensorhal_status target_write(struct mecom_session *session, const struct target *target,
                              const struct values *values);

/* Read and write a single number by a name from a table. */
sensorhal_status access_get(struct mecom_session *session, const char *name, int instance,
                            double *number);
sensorhal_status access_set(struct mecom_session *session, const char *name, int instance,
                            double number);

/* Reads an enumerated parameter as its value's name, which is "unknown" if it has none. */
sensorhal_status access_get_label(struct mecom_session *session, const char *name, int instance,
                                  const char **label);

struct assignment {
    const char *name;
    double number;
};

/* Writes several in order, after checking all of them. */
sensorhal_status access_set_all(struct mecom_session *session, const struct assignment *assignments,
                                size_t count, int instance);

/* Fails with SENSORHAL_E_NOT_FOUND unless the device has this TEC channel. */
sensorhal_status access_check_channel(struct mecom_session *session, int channel);

/* Holds a number to the rig file's limits of a parameter, or of the one that it stands in for. */
sensorhal_status access_check_limits(struct mecom_session *session, uint16_t id, uint8_t instance,
                                     double number);

#endif
