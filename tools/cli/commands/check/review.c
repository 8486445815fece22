/* What can be told about a valid rig without touching it. */
#include "tools/cli/commands/check/review.h"
#include "tools/cli/commands/shared/served.h"
#include "tools/common/count.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* Retries, writes and the devices' own delays need the rest. */
static const double comfortable_share = 0.8;

struct review {
    const sensorhal_rig *rig;
    warning_fn warn;
    void *user;
};

__attribute__((format(printf, 2, 3))) static void warn_of(const struct review *review,
                                                          const char *format, ...)
{
    char text[1024];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    review->warn(text, review->user);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

struct line_load review_line(const sensorhal_rig *rig, const sensorhal_bus *bus)
{
    struct line_load load = {0};
    sensorhal_device *device;

    for (size_t i = 0; (device = sensorhal_rig_device(rig, i)); i++) {
        const double period_s = sensorhal_device_poll_ms(device) / 1000.0;
        double poll_s;
        double readback_s;

        if (sensorhal_device_bus(device) != bus)
            continue;
        load.devices++;
        if (period_s == 0)
            load.flat_out++;
        else if (sensorhal_device_line_time(device, &poll_s, &readback_s))
            load.share += poll_s / period_s + readback_s / fmax(period_s, 1);
        else
            load.unknown++;
    }
    return load;
}

struct device_use review_device(sensorhal_device *device)
{
    sensorhal_identity identity;
    sensorhal_point_info info;

    sensorhal_device_get_identity(device, &identity);

    struct device_use use = {.known = identity.model[0] != '\0'};
    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        if (!sensorhal_device_point_info(device, point, &info))
            continue;
        use.polled += (info.flags & SENSORHAL_POINT_POLLED) != 0;
        use.writable += (info.flags & SENSORHAL_POINT_WRITABLE) != 0;
    }
    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        for (sensorhal_action action = SENSORHAL_STOP; sensorhal_action_name(action); action++)
            use.writable += sensorhal_device_action_writable(device, channel, action);
    }
    return use;
}

unsigned review_table_end(const sensorhal_table *table)
{
    const sensorhal_table_entry *const last =
        sensorhal_table_at(table, sensorhal_table_count(table) - 1);

    return last->address + last->size;
}

static void review_buses(const struct review *review)
{
    const sensorhal_bus *bus;
    size_t numbered = 0;

    for (size_t i = 0; (bus = sensorhal_rig_bus(review->rig, i)); i++) {
        const struct line_load load = review_line(review->rig, bus);
        const char *const port = sensorhal_bus_port(bus);

        if (load.devices == 0)
            warn_of(review, "bus %s has no device", sensorhal_bus_name(bus));
        if (!strchr(port, '/') && strncasecmp(port, "can:", 4) != 0)
            warn_of(review,
                    "bus %s: \"%.80s\" is taken for a file in the working directory; a port is "
                    "written like /dev/ttyUSB0 or tcp://HOST:50000",
                    sensorhal_bus_name(bus), port);
        if (load.share > comfortable_share)
            warn_of(review,
                    "bus %s: the polls need %.0f%% of the line, %s; lengthen \"poll\", name fewer "
                    "\"points\", or raise the baud rate",
                    sensorhal_bus_name(bus), load.share * 100,
                    load.share > 1 ? "so their rates cannot be met"
                                   : "which leaves little for writes and retries");
        numbered += starts_with(port, "/dev/ttyUSB") || starts_with(port, "/dev/ttyACM");
    }
    if (numbered > 1)
        warn_of(review,
                "%zu buses name their USB adapter by a number, and those may swap at a restart; "
                "use the names under /dev/serial/by-id",
                numbered);
}

/* Returns whether Modbus clients may have anything to write. */
static bool review_devices(const struct review *review)
{
    sensorhal_device *device;
    bool served = false;
    bool writable = false;

    for (size_t i = 0; (device = sensorhal_rig_device(review->rig, i)); i++)
        served |= is_served(review->rig, device);
    for (size_t i = 0; (device = sensorhal_rig_device(review->rig, i)); i++) {
        const struct device_use use = review_device(device);

        if (is_served(review->rig, device))
            writable |= use.writable > 0 || !use.known;
        else if (served || use.writable > 0)
            warn_of(review, "device %s has no \"unit\", so Modbus clients cannot reach it",
                    sensorhal_device_name(device));
    }
    return writable;
}

static void review_stops(const struct review *review)
{
    sensorhal_device *device;

    for (size_t i = 0; (device = sensorhal_rig_device(review->rig, i)); i++) {
        if (sensorhal_rig_advises_stop_holds(review->rig, device))
            warn_of(review,
                    "device %s: both \"stop\" and an enable are writable, so a PLC's next scan can "
                    "undo a stop; add \"stop_holds = on\", or \"off\" if that is meant",
                    sensorhal_device_name(device));
    }
}

static bool is_loopback(const char *endpoint)
{
    return starts_with(endpoint, "127.") || starts_with(endpoint, "[::1]:") ||
           starts_with(endpoint, "localhost:");
}

/* Lists name no multicast address, so only "/0" or no list at all lets these two in. */
static bool anybody_may_write(const sensorhal_rig *rig)
{
    return sensorhal_rig_access(rig, "239.255.255.255") == SENSORHAL_ACCESS_WRITE ||
           sensorhal_rig_access(rig, "ffff::") == SENSORHAL_ACCESS_WRITE;
}

static void review_list(const struct review *review, const char *key)
{
    const char *const list = sensorhal_rig_setting(review->rig, "gateway", key);

    if (!list || strcmp(list, "none") == 0)
        return;
    for (const char *at = list; *at != '\0'; at += strspn(at, ", ")) {
        char host[64];

        snprintf(host, sizeof host, "%.*s", (int)strcspn(at, ",/"), at);
        /* Of a network, "allow" may admit any part. */
        if (at[strlen(host)] != '/' &&
            sensorhal_rig_access(review->rig, host) == SENSORHAL_ACCESS_NONE)
            warn_of(review, "%s is in \"%s\" but not in \"allow\", so it cannot connect", host,
                    key);
        at += strcspn(at, ",");
    }
}

static void review_services(const struct review *review)
{
    const char *const changers = sensorhal_rig_setting(review->rig, "gateway", "allow_service");
    const bool read_only = strcmp(changers, "none") == 0;
    const sensorhal_bus *bus;
    bool any = false;

    for (size_t i = 0; (bus = sensorhal_rig_bus(review->rig, i)); i++) {
        const char *const service = sensorhal_rig_service(review->rig, bus);

        any |= service != NULL;
        if (service && read_only)
            warn_of(review,
                    "bus %s has a service port on %s, through which every allowed client can read "
                    "all of its devices; nobody can change them without \"allow_service\"",
                    sensorhal_bus_name(bus), service);
        else if (service)
            warn_of(review,
                    "bus %s has a service port on %s, through which %.300s can change its devices "
                    "past \"writable\", the limits and \"stop_holds\"",
                    sensorhal_bus_name(bus), service, changers);
    }
    if (!any && !read_only)
        warn_of(review, "\"allow_service\" has no effect, since no bus has a \"service\" port");
}

static void review_access(const struct review *review, bool writable)
{
    const sensorhal_rig *const rig = review->rig;
    const char *const listen = sensorhal_rig_setting(rig, "gateway", "listen");
    const char *const allow = sensorhal_rig_setting(rig, "gateway", "allow");

    if (writable && !is_loopback(listen) && anybody_may_write(rig))
        warn_of(review,
                "any host that reaches %s may write whatever is \"writable\", since Modbus has no "
                "passwords; set \"allow_write\" to the hosts that need it, or to none",
                listen);
    if (allow && strcmp(allow, "none") == 0)
        warn_of(review, "\"allow\" is empty or none, so no client can connect");
    review_list(review, "allow_write");
    review_list(review, "allow_service");
    review_services(review);
}

static void review_mqtt(const struct review *review)
{
    static const char *const files[] = {"credentials", "ca_file", "cert_file", "key_file"};
    const char *const broker = sensorhal_rig_setting(review->rig, "mqtt", "broker");

    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *const path = sensorhal_rig_setting(review->rig, "mqtt", files[i]);

        if (path && access(path, R_OK) != 0)
            warn_of(review, "%s: %.400s cannot be read: %s", files[i], path, strerror(errno));
    }
    if (sensorhal_rig_setting(review->rig, "mqtt", "credentials") && !is_loopback(broker) &&
        strcmp(sensorhal_rig_setting(review->rig, "mqtt", "tls"), "on") != 0)
        warn_of(review, "the password for %s travels in the clear; set \"tls = on\"", broker);
}

void review_rig(const sensorhal_rig *rig, warning_fn warn, void *user)
{
    const struct review review = {rig, warn, user};

    for (size_t i = 0; sensorhal_rig_warning(rig, i); i++)
        warn(sensorhal_rig_warning(rig, i), user);
    review_buses(&review);
    review_access(&review, review_devices(&review));
    review_stops(&review);
    review_mqtt(&review);
}
