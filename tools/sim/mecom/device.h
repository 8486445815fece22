/* The inside of a simulated MeCom device. */
#ifndef TOOLS_SIM_MECOM_DEVICE_H
#define TOOLS_SIM_MECOM_DEVICE_H

#include "tools/sim/mecom/mecom.h"
#include "tools/sim/mecom/parameter.h"

enum {
    IDENTITY_SIZE = 20,
    REFUSED_SETTING_MAX = 63,
    MODERN_FIRMWARE = 600, /* Where the TEC family changed its ways. */
    TABLE_PAGE_SIZE = 256,
    TABLE_SIZE = 64 * TABLE_PAGE_SIZE,
};

/* A server error code, or none. */
enum refusal {
    ACCEPTED = 0,
    NO_SUCH_COMMAND = 1,
    BAD_FORMAT = 4,
    NO_SUCH_PARAMETER = 5,
    NOT_WRITABLE = 6,
    OUT_OF_RANGE = 7,
    NO_SUCH_INSTANCE = 8,
    PARAMETER_FAILURE = 9,
};

enum device_error { ERROR_WATCHDOG = 9, ERROR_EMERGENCY_STOP = 11, ERROR_FLASH = 22 };

enum timer {
    TIMER_RESTART,
    TIMER_AUTO_SAVE,
    TIMER_SAVED,
    TIMER_WATCHDOG,
    TIMER_BOOTLOADER,
    TIMER_ANALYSED,
    TIMER_COUNT,
};

/* One instance of one parameter. */
struct slot {
    const struct parameter *row;
    uint8_t instance;
    bool pinned;    /* A control command set this reading, and the model leaves it alone. */
    uint16_t count; /* Big data: how many elements there are. */
    uint16_t saved_count;
    uint64_t bits; /* As on the wire. */
    uint64_t saved;
    uint64_t *elements; /* Room for the row's elements twice: the present ones, then the saved. */
};

struct thermal_channel {
    double temperature;
    double nominal; /* Where the ramp has got to. */
    double seconds_in_window;
    double tuning_seconds;
    bool tuning;
    int64_t external_until; /* When the temperature that the host supplies runs out. */
};

/* The moments at which a bootloader can be told to fail. */
enum boot_stage { AT_END, AT_ACTIVATE, AT_CLEAR, AT_STREAM };

struct bootloader {
    uint32_t status;
    uint32_t old_errors; /* Those that still show until the memory has been cleared. */
    uint32_t pending;    /* The bits that TIMER_BOOTLOADER will set. */
    uint32_t image_size;
    uint32_t image_crc;
    uint32_t packet_crc;
    bool ended;
    bool installing;
};

struct table_run {
    bool running;
    size_t line;
    size_t repeat_line;
    int64_t repeats_done;
    uint8_t channel;
    double seconds_on_line;
};

struct lookup_table {
    uint8_t *bytes; /* TABLE_SIZE of them, once a page has come. */
    size_t size;
    bool erased;
    bool analysed;
    bool valid;
    struct table_run runs[CHANNELS_MAX];
};

struct recording;

struct mecom_device {
    struct sim_device base;
    const struct sim_family *family;
    struct recording *recording; /* For a device from an audit: its family and its table. */
    struct slot *slots;          /* In order of ID and instance. */
    size_t slot_count;

    uint32_t model;
    uint32_t serial;
    uint32_t firmware;
    uint32_t edition; /* The firmware that it behaves as, or 0 for the one that it names. */
    uint32_t channels;
    double amps;
    double volts;
    char identity[IDENTITY_SIZE + 1];

    uint8_t address;
    uint32_t base_baud;
    uint32_t error;
    uint32_t starts;
    int64_t timers[TIMER_COUNT];
    int64_t fall_back_at; /* When a rate set by CS ends. */
    int64_t silent_until;
    bool running; /* Whether any output is on. */
    double laser_current;
    double laser_source; /* The one that is in force. */
    double played_seconds;
    struct thermal_channel thermal[CHANNELS_MAX];
    struct bootloader bootloader;
    struct lookup_table table;

    /* What the control commands can change; see docs/simulator.md. */
    bool add_on;
    bool rounding;
    bool extras;
    bool as_printed;
    bool routed;
    bool save_fails;
    bool tune_fails;
    bool error_lingers;
    bool takes_emergency_stop; /* Though its family's commands lack it. */
    uint32_t high_pins;        /* A bit for each. */
    uint32_t page;
    uint32_t next_firmware;
    uint32_t boot_error;
    uint32_t boot_error_at; /* enum boot_stage */
    int64_t save_time;
    int64_t restart_time;
    int64_t tune_time;
    int64_t update_time;
    int64_t erase_time;
    int64_t analyse_time;
    char refused_setting[REFUSED_SETTING_MAX + 1];
};

struct sim_family {
    const char *identity;
    uint32_t model;
    uint32_t firmware;
    uint16_t address_id;
    const char *commands;              /* Those beyond the general ones, with spaces between. */
    const struct parameter *tables[3]; /* Beyond the identity and the extras. */
    /* The rest may be NULL. `fit` takes on a model's channels and limits, if it knows the model. */
    bool (*fit)(struct mecom_device *device);
    void (*start)(struct mecom_device *device);
    void (*commit)(struct mecom_device *device); /* Takes on what counts from a start. */
    void (*step)(struct mecom_device *device, double seconds);
    void (*written)(struct mecom_device *device, const struct slot *slot);
};

/* Gives every setting its initial value, but for address and rate, and starts the device. */
void device_leave_factory(struct mecom_device *device);

void device_raise(struct mecom_device *device, uint32_t error);
void device_feed_watchdog(struct mecom_device *device);
void device_begin_reset(struct mecom_device *device);
void device_begin_save(struct mecom_device *device);

/* These act on a new value. Only the second, which is for a host's write, may wear the flash. */
void device_changed(struct mecom_device *device, const struct slot *slot);
void device_written(struct mecom_device *device, const struct slot *slot);

/* Returns when its next timer runs out, or SIM_NEVER. */
int64_t device_next_event(const struct mecom_device *device);

/* Brings the parameters that mirror the device's state up to date. */
void device_publish(struct mecom_device *device);

/* These are parts of its sim_model. */
void device_reboot(struct sim_device *base);
void device_advance(struct sim_device *base, int64_t now);
bool device_hears(struct sim_device *base, const struct sim_request *request);
void device_describe(struct sim_device *base, struct sim_reply *reply);

#endif
