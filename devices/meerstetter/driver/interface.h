/*
 * The way to a device's parameters, which is all that differs between a serial line and CAN. The
 * turn's port decides. Either way a refusal has MeCom's number, so mecom_lacks() holds for both.
 */
#ifndef DEVICES_MEERSTETTER_DRIVER_INTERFACE_H
#define DEVICES_MEERSTETTER_DRIVER_INTERFACE_H

#include "protocols/mecom/parameter.h"

/* What the interface itself knows of the device. All zeros on a serial line. */
struct interface_facts {
    bool lacks_commands; /* It has parameters, save and reset, and no other MeCom command. */
    bool hears_restarts;
    uint32_t restarts;
    const char *edition; /* The one that its objects are of, where the device gives no signs. */
    const struct dictionary *dictionary; /* Of the family that it has said it is of, or NULL. */
    bool unestablished;                  /* No source says that this firmware has those objects. */
};

struct mecom_interface {
    sensorhal_status (*identify)(struct turn *turn, char *text, size_t size);
    sensorhal_status (*read)(struct turn *turn, struct mecom_parameter parameter, uint64_t *bits);
    sensorhal_status (*read_meta)(struct turn *turn, struct mecom_parameter parameter,
                                  struct mecom_meta *meta);
    sensorhal_status (*write)(struct turn *turn, struct mecom_parameter parameter, uint64_t bits,
                              enum effect effect);
    sensorhal_status (*save)(struct turn *turn);
    sensorhal_status (*reset)(struct turn *turn);
    struct interface_facts (*facts)(const struct turn *turn); /* No I/O. */
};

/* For messages about a device whose facts say `unestablished`. */
#define UNESTABLISHED                                                                             \
    "no source gives the CANopen objects of this firmware, so over CAN its values are uncertain " \
    "and it can only be switched off; update it, or use its serial port"

/* These do what MeCom's functions of the same names do. */
sensorhal_status interface_identify(struct turn *turn, char *text, size_t size);
sensorhal_status interface_read(struct turn *turn, struct mecom_parameter parameter,
                                uint64_t *bits);
sensorhal_status interface_read_meta(struct turn *turn, struct mecom_parameter parameter,
                                     struct mecom_meta *meta);
sensorhal_status interface_write(struct turn *turn, struct mecom_parameter parameter, uint64_t bits,
                                 enum effect effect);
sensorhal_status interface_save(struct turn *turn);
sensorhal_status interface_reset(struct turn *turn);

/* For an INT32. */
sensorhal_status interface_read_integer(struct turn *turn, uint16_t id, uint8_t instance,
                                        int32_t *value);

/* One by one. What the device lacks reads as 0. */
sensorhal_status interface_read_each(struct turn *turn, const struct mecom_parameter *parameters,
                                     size_t count, uint64_t *bits);

/* The same, but in one request if the device takes that. */
sensorhal_status interface_read_several(struct turn *turn, const struct mecom_parameter *parameters,
                                        size_t count, uint64_t *bits);

struct interface_facts interface_facts(const struct turn *turn);

#endif
