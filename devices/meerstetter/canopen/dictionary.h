/*
 * Which CANopen object each of a family's parameters is. The subindex is the instance. Each family
 * has indices of its own: 0x2400 is a TEC controller's mode, and a laser driver's enable.
 */
#ifndef DEVICES_MEERSTETTER_CANOPEN_DICTIONARY_H
#define DEVICES_MEERSTETTER_CANOPEN_DICTIONARY_H

#include "devices/meerstetter/driver/catalog.h"
#include "protocols/canopen/emergency.h"

enum { MEERSTETTER_VENDOR = 0x547 };

enum object_access { OBJECT_RO, OBJECT_RW };

struct mecom_object {
    uint16_t id;
    uint16_t index;
    enum mecom_type type;
    enum object_access access;
};

struct dictionary {
    struct canopen_product product; /* First, so that a node's product leads here. */
    const char *words;              /* How the family's answer to "?IF" begins. */
    const char *edition;            /* Whose numbers the values have. */
    uint16_t since;                 /* The firmware that is taken to have these objects, */
    uint16_t before;
    uint16_t seen_since; /* and the oldest for which a file of the vendor's says so. */
    const struct mecom_object *objects;
    size_t object_count;
};

/* Each is in its family's folder. */
extern const struct dictionary ldd1321_dictionary;
extern const struct dictionary tec_dictionary;

/* These return NULL if there is none. */
const struct dictionary *dictionary_find(uint32_t vendor, uint32_t product_code);
const struct mecom_object *dictionary_object(const struct dictionary *dictionary, uint16_t id);

#endif
