/* A rig file for what a probe found. */
#include "tools/cli/commands/probe/rig_writer.h"

#include "tools/cli/output/outfile.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { UNIT_MAX = 247, STEM_SIZE = 24, USUAL_POLL_MS = 250 };

/* The share of a line that polls may take. The rest is for writes and retries. */
static const double load_max = 0.75;

struct writer {
    FILE *out;
    int bus_count;
    int device_count;
    int poll_ms;                     /* On the present bus. */
    char stems[UNIT_MAX][STEM_SIZE]; /* The devices' names, before any number was added. */
};

static const char preamble[] =
    "; Written by \"sensorhal probe\". Rename the devices as you like; see sensorhal-rig(5).\n"
    "; Modbus clients can change nothing until a device has a line such as\n"
    ";     writable = tec1.target, tec1.enable, stop\n"
    "\n"
    "[gateway]\n"
    "listen = 127.0.0.1:1502\n";

/* Quotes keep a space, ";" or "#" from ending the value. */
static void print_setting(FILE *out, const char *key, const char *value)
{
    const char *const quote = !strpbrk(value, " ;#'\"") ? "" : strchr(value, '"') ? "'" : "\"";
    char safe[PATH_MAX];

    snprintf(safe, sizeof safe, "%s", value);
    fprintf(out, "%s = %s%s%s\n", key, quote, make_safe(safe), quote);
}

/* The gateway may well run in another folder. Links are kept, since theirs is the lasting name. */
static void print_bus(FILE *out, int number, const char *port, uint32_t baud)
{
    char folder[PATH_MAX];
    char path[2 * PATH_MAX];

    if (port[0] != '/' && access(port, F_OK) == 0 && getcwd(folder, sizeof folder)) {
        snprintf(path, sizeof path, "%s/%s", folder, port + (strncmp(port, "./", 2) == 0 ? 2 : 0));
        port = path;
    }
    fprintf(out, "\n[bus line%d]\n", number);
    print_setting(out, "port", port);
    if (baud != 0)
        fprintf(out, "baud = %" PRIu32 "\n", baud);
}

/*
 * Has the library read a rig file of this device alone, which tells whether it knows the model.
 * Returns how many points that model can have, or 0.
 */
static size_t points_of_model(const char *port, const sensorhal_identity *identity)
{
    const int descriptor = memfd_create("rig", MFD_CLOEXEC);
    FILE *const file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    sensorhal_point points[SENSORHAL_POINTS];
    sensorhal_rig *rig;
    size_t count = 0;
    char path[64];

    if (!file) {
        if (descriptor >= 0)
            close(descriptor);
        return 0;
    }
    print_bus(file, 1, port, 0);
    fprintf(file, "[device trial]\nbus = line1\naddress = %s\nunit = 1\n", identity->address);
    print_setting(file, "model", identity->model);
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    if (fflush(file) == 0 && sensorhal_rig_open(path, &rig, NULL) == SENSORHAL_OK) {
        count = sensorhal_device_list_points(sensorhal_rig_device(rig, 0), NULL, points,
                                             SENSORHAL_POINTS);
        sensorhal_rig_close(rig);
    }
    fclose(file);
    return count;
}

/* The name is the model's, such as "tec-1091", and "tec-1091-2" for the second of them. */
static void print_heading(struct writer *writer, const char *model)
{
    char *const stem = writer->stems[writer->device_count];
    size_t used = 0;
    int ordinal = 1;

    for (const char *at = model; *at && used + 1 < STEM_SIZE; at++) {
        if (isalpha((unsigned char)*at) ||
            (used > 0 && (isdigit((unsigned char)*at) || *at == '-')))
            stem[used++] = (char)tolower((unsigned char)*at);
    }
    if (used == 0)
        snprintf(stem, STEM_SIZE, "device");
    for (int i = 0; i < writer->device_count; i++)
        ordinal += strcmp(writer->stems[i], stem) == 0;
    if (ordinal == 1)
        fprintf(writer->out, "\n[device %s]\n", stem);
    else
        fprintf(writer->out, "\n[device %s-%d]\n", stem, ordinal);
}

static void print_channels(FILE *out, const struct found_device *device)
{
    const char *separator = "points = ";

    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        if (device->channels[channel][0] != '\0') {
            fprintf(out, "%s%s.*", separator, device->channels[channel]);
            separator = ", ";
        }
    }
    fputc('\n', out);
}

static void print_device(struct writer *writer, const char *port, const struct found_device *device)
{
    const sensorhal_identity *const identity = &device->identity;
    const size_t model_points = points_of_model(port, identity);

    print_heading(writer, identity->model);
    fprintf(writer->out, "bus = line%d\naddress = %s\nunit = %d\n", writer->bus_count,
            identity->address, ++writer->device_count);
    if (model_points > 0)
        print_setting(writer->out, "model", identity->model);
    if (identity->serial[0] != '\0')
        print_setting(writer->out, "serial", identity->serial);
    if (writer->poll_ms != USUAL_POLL_MS)
        fprintf(writer->out, "poll = %dms\n", writer->poll_ms);
    if (device->point_count < model_points)
        print_channels(writer->out, device);
    if (device->has_output)
        fputs("stop_holds = on\n", writer->out);
}

/* Returns the shortest poll period, in steps of the usual one, that the line can carry. */
static int choose_poll_ms(const struct surveyed_port *port, uint32_t baud)
{
    double poll_s = 0;
    double readback_s = 0;

    for (size_t i = 0; i < port->device_count; i++) {
        if (port->devices[i].baud == baud && !port->devices[i].is_bridge) {
            poll_s += port->devices[i].poll_s;
            readback_s += port->devices[i].readback_s;
        }
    }
    for (int period_ms = USUAL_POLL_MS;; period_ms += USUAL_POLL_MS) {
        const double period_s = period_ms / 1000.0;

        if (poll_s / period_s + readback_s / fmax(period_s, 1) <= load_max)
            return period_ms;
    }
}

/* A bus has one rate: that of its first device. */
static int print_port(struct writer *writer, const struct surveyed_port *port)
{
    const struct found_device *first = NULL;
    int status = EXIT_DONE;

    for (size_t i = 0; i < port->device_count; i++) {
        const struct found_device *const device = &port->devices[i];

        if (device->is_bridge)
            continue;
        if (writer->device_count == UNIT_MAX)
            return report_failure(EXIT_FAILED,
                                  "%s: %s and later devices are left out: Modbus has "
                                  "%d units",
                                  port->name, device->identity.address, UNIT_MAX);
        if (!first) {
            first = device;
            writer->poll_ms = choose_poll_ms(port, device->baud);
            print_bus(writer->out, ++writer->bus_count, port->name, device->baud);
        }
        if (device->baud == first->baud)
            print_device(writer, port->name, device);
        else
            status =
                report_failure(EXIT_FAILED,
                               "%s: %s is left out: it runs at %" PRIu32
                               " baud and the line at %" PRIu32 "; set them to one rate",
                               port->name, device->identity.address, device->baud, first->baud);
    }
    return status;
}

int rigwriter_write(const struct survey *survey, const char *path, bool replace)
{
    char *text = NULL;
    size_t size = 0;
    struct writer writer = {.out = open_memstream(&text, &size)};
    int omissions = EXIT_DONE;
    int status;

    if (!writer.out)
        return report_out_of_memory();
    fputs(preamble, writer.out);
    for (size_t i = 0; i < survey->port_count; i++)
        omissions = exit_status_worst(omissions, print_port(&writer, &survey->ports[i]));

    if (fclose(writer.out) != 0)
        status = report_out_of_memory();
    else if (writer.device_count == 0)
        status = report_failure(EXIT_FAILED, "%s is not written: no device has points", path);
    else
        status = outfile_write(path, replace, text, size);
    if (status == EXIT_DONE && strcmp(path, "-") != 0)
        report("wrote %s; next, try \"sensorhal watch -c %s\" or \"sensorhal serve -c %s\"", path,
               path, path);
    free(text);
    return exit_status_worst(status, omissions);
}
