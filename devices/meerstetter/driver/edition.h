/*
 * A family's editions: the spans of its firmware within which a number keeps its meaning. A device
 * is of an edition when two signs agree on it.
 */
#ifndef DEVICES_MEERSTETTER_DRIVER_EDITION_H
#define DEVICES_MEERSTETTER_DRIVER_EDITION_H

#include "devices/meerstetter/driver/catalog.h"
#include "lib/bus/turn.h"

#define UNKNOWN_EDITION "unknown"

enum { EDITION_SIGNS = 3, EDITIONS_MAX = 2 };

enum sign_kind {
    SIGN_VERSION,  /* For a family whose change log dates its editions. */
    SIGN_MAXIMUM,  /* The greatest value that the device allows for a parameter. */
    SIGN_PRESENCE, /* 1 if it has a parameter, and 0 if not. */
};

struct sign {
    enum sign_kind kind;
    const char *parameter;
};

struct known_edition {
    const char *name; /* Backups hold it, so it never changes. */
    uint16_t since;   /* The versions that can be of it. `before` may be 0. */
    uint16_t before;
    uint16_t rows_of; /* The firmware whose rows it has, or 0 for the version's own. */
    int32_t answers[EDITION_SIGNS];
};

/* A family with a single edition names no signs, and so goes by the version alone. */
struct editions {
    uint16_t newest;                  /* The newest firmware that the tables were checked with. */
    struct sign signs[EDITION_SIGNS]; /* The third stands in for one that a device cannot give. */
    struct known_edition known[EDITIONS_MAX];
};

struct mecom_family;

/* Asks a device. Only reads. */
sensorhal_status edition_find(struct turn *turn, const struct mecom_family *family, uint32_t type,
                              uint32_t version, struct edition *edition);

/* For a device that has not been asked. It has the rows that hold in every edition. */
struct edition edition_unasked(const struct mecom_family *family, uint32_t type, uint32_t version);

/* Asks the device if that has not been done. */
sensorhal_status edition_settle(struct turn *turn, const struct mecom_family *family,
                                struct edition *edition);

/* Returns whether asking could change a parameter's row, or the names of its values. */
bool edition_matters(const struct mecom_family *family, const struct edition *edition,
                     const char *name);

/* For a file that tells only the version. It is unsettled unless the family goes by that. */
struct edition edition_by_version(const struct mecom_family *family, uint32_t type,
                                  uint32_t version);

/* For a file that names the edition, which may be UNKNOWN_EDITION. False for any other name. */
bool edition_by_name(const struct mecom_family *family, uint32_t type, uint32_t version,
                     const char *name, struct edition *edition);

/* Says what the tables cannot vouch for in this edition. The text is empty if there is nothing. */
void edition_caveat(const struct mecom_family *family, const struct edition *edition, char *text,
                    size_t size);

#endif
