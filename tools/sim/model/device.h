/*
 * What a line knows of a simulated device. A device does no I/O and has no thread: it takes a
 * decoded request and gives an encoded answer, and catches up with the time whenever it is used.
 */
#ifndef TOOLS_SIM_MODEL_DEVICE_H
#define TOOLS_SIM_MODEL_DEVICE_H

#include "protocols/mecom/frame.h"
#include "protocols/msp/frame.h"
#include "tools/sim/model/can_frame.h"
#include "tools/sim/model/clock.h"
#include "tools/sim/model/journal.h"
#include "tools/sim/model/text.h"
#include "tools/sim/sim.h"

enum {
    SIM_NAME_SIZE = 16,
    SIM_ADDRESS_SIZE = 24,
    SIM_CHANGE_SIZE = 56,
    SIM_TALLIES_MAX = 32,
    SIM_LACKS_MAX = 32,
};

enum sim_protocol { SIM_MECOM, SIM_MSP, SIM_CANOPEN };

struct sim_request {
    enum sim_protocol protocol;
    struct mecom_frame mecom; /* Only the protocol's own frame is filled. */
    struct msp_frame msp;
    struct sim_can_frame can;
    char name[SIM_NAME_SIZE]; /* "?VX", "zero" */
    uint32_t baud;            /* On CAN, the bit rate. */
    uint32_t former_baud;     /* The rate of the bytes before. */
    int64_t time;             /* When its last byte arrives, on the devices' clock. */
    uint32_t refusal;         /* If not 0, the device discards it with this code. */
    bool foreign;             /* Another station on a CAN bus sent it, and not the host. */
};

struct sim_answer {
    uint8_t bytes[MECOM_FRAME_MAX];
    struct sim_can_frame can; /* On CAN, in place of the bytes. */
    size_t size;              /* 0 is silence. */
    int64_t delay;
};

struct sim_device;

struct sim_model {
    /* Sees every request of the line. Returns whether this one reaches the device. */
    bool (*hears)(struct sim_device *device, const struct sim_request *request);
    void (*advance)(struct sim_device *device, int64_t now);
    void (*serve)(struct sim_device *device, const struct sim_request *request,
                  struct sim_answer *answer);
    /* Sets a setting or, if `value` is NULL, says what it is. */
    bool (*access)(struct sim_device *device, char *key, char *value, struct sim_reply *reply);
    void (*address)(const struct sim_device *device, char text[SIM_ADDRESS_SIZE]);
    void (*freeze)(struct sim_device *device);
    void (*reboot)(struct sim_device *device);
    /* Ends the set-up: the settings so far are those that the device was switched on with. */
    void (*commit)(struct sim_device *device);
    /* May be NULL. */
    bool (*release)(struct sim_device *device, char *key, struct sim_reply *reply);
    /* Says model, serial number and state for the journal, as three words. May be NULL. */
    void (*describe)(struct sim_device *device, struct sim_reply *reply);
    void (*destroy)(struct sim_device *device);
};

struct sim_change {
    int64_t time; /* Orders the changes of different devices. */
    char text[SIM_CHANGE_SIZE];
};

struct sim_counts {
    uint64_t requests;
    uint64_t values;
    uint64_t changes;
    uint64_t flash;
    uint64_t reboots;
    uint64_t faults;
    uint64_t early;
    struct {
        char name[SIM_NAME_SIZE];
        uint64_t count;
    } commands[SIM_TALLIES_MAX];
};

/* The first member of each model's own struct. */
struct sim_device {
    const struct sim_model *model;
    int64_t now;
    int64_t delay;
    uint64_t random;
    uint32_t baud;
    bool muted;
    bool frozen;
    char lacks[SIM_LACKS_MAX][SIM_NAME_SIZE];
    size_t lack_count;
    struct sim_counts counts;
    struct sim_change *changes; /* A ring, made at the first change. */
    size_t changes_begin;       /* These two only grow; see sim_device_change(). */
    size_t changes_end;
    struct sim_journal *journal; /* NULL unless the line keeps one. */
    unsigned journal_number;
    bool is_known;           /* On CAN: its boot-up or its identity has reached the host. */
    uint64_t identity_reads; /* Of values that tell it from another device. */
};

/* What a new device takes from its line. */
struct sim_origin {
    int64_t now;
    uint64_t seed;
    uint32_t baud;
    uint32_t bitrate;
};

void sim_device_init(struct sim_device *device, const struct sim_model *model,
                     const struct sim_origin *origin);
void sim_device_destroy(struct sim_device *device);

/* Counts the request if it is the host's, and has the model answer it. */
void sim_device_serve(struct sim_device *device, const struct sim_request *request,
                      struct sim_answer *answer);

/* As the model's `access`, with the settings that all devices have. */
bool sim_device_access(struct sim_device *device, char *key, char *value, struct sim_reply *reply);

/* Whether the command or parameter was taken away with "without". */
bool sim_device_lacks(const struct sim_device *device, const char *name);

void sim_device_record(struct sim_device *device, const char *change, bool refused);

/* `index` is from `changes_begin` up to `changes_end`. */
const struct sim_change *sim_device_change(const struct sim_device *device, size_t index);

/* `what` is a field of sim_counts, or a command's name. */
uint64_t sim_device_count(const struct sim_device *device, const char *what);
bool sim_is_total(const char *what);

#endif
