/*
 * Measures one serial line, whose devices another process simulates, and prints JSON.
 *
 *     line PORT SECONDS ADDRESS FAST_BAUD     polls all points flat out
 *     line PORT SECONDS                       reads one value a request from mecom:2
 */
#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/device/device.h"
#include "protocols/mecom/parameter.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define WARM_UP_NS SECONDS(1)

static sensorhal_error error;

static void require(sensorhal_status status)
{
    if (status != SENSORHAL_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

/* Taken at the end of a poll, so that only whole polls are counted. */
struct moment {
    int64_t at_ns;
    sensorhal_bus_counters line;
};

struct tally {
    int64_t from_ns;
    struct moment first;
    struct moment last;
    unsigned long polls;
    unsigned long samples;
};

static void count(sensorhal_device *device, const sensorhal_sample *samples, size_t size,
                  void *user)
{
    struct tally *const tally = user;

    tally->last.at_ns = now_ns();
    sensorhal_bus_get_counters(sensorhal_device_bus(device), &tally->last.line);
    if (tally->first.at_ns < tally->from_ns) {
        tally->first = tally->last;
        return;
    }
    tally->polls++;
    for (size_t i = 0; i < size; i++)
        tally->samples += samples[i].quality != SENSORHAL_OFFLINE;
}

static void poll_flat_out(sensorhal_bus *bus, const char *address, int64_t duration_ns)
{
    struct tally tally = {.from_ns = now_ns() + WARM_UP_NS};
    const struct timespec duration = timespec_of(WARM_UP_NS + duration_ns);
    sensorhal_device *device;
    sensorhal_poller *poller;

    require(device_create(bus, &(struct device_setup){.address = address}, &device, &error));
    require(sensorhal_poller_open(&poller, &error));
    require(sensorhal_poller_add(poller, device, &error));
    require(sensorhal_poller_set_callback(poller, count, &tally, &error));
    require(sensorhal_poller_start(poller, 0, &error));
    nanosleep(&duration, NULL);
    sensorhal_poller_close(poller);
    sensorhal_device_close(device);

    const sensorhal_bus_counters *const from = &tally.first.line;
    const sensorhal_bus_counters *const to = &tally.last.line;
    printf("{\"seconds\": %f, \"polls\": %lu, \"samples\": %lu, \"requests\": %lu, "
           "\"bytes\": %lu}\n",
           (double)(tally.last.at_ns - tally.first.at_ns) / 1e9, tally.polls, tally.samples,
           (unsigned long)(to->transactions - from->transactions),
           (unsigned long)(to->bytes_sent + to->bytes_received - from->bytes_sent -
                           from->bytes_received));
}

static void read_singly(sensorhal_bus *bus, int64_t duration_ns)
{
    unsigned long samples = 0;
    struct turn turn;
    uint64_t bits;

    turn_init(&turn, bus, PRIORITY_READ, &error);
    turn_address(&turn, 2, "mecom:2");
    require(turn_connect(&turn));

    const int64_t start_ns = now_ns();
    for (; now_ns() - start_ns < duration_ns; samples++)
        require(mecom_read(&turn, (struct mecom_parameter){1000, 1, MECOM_FLOAT32}, &bits));
    printf("{\"seconds\": %f, \"samples\": %lu}\n", (double)(now_ns() - start_ns) / 1e9, samples);
}

int main(int argc, char **argv)
{
    sensorhal_bus *bus;

    if (argc != 3 && argc != 5)
        return EXIT_FAILURE;

    const int64_t duration_ns = (int64_t)(strtod(argv[2], NULL) * 1e9);
    const struct bus_setup setup = {
        .port = argv[1], .fast_baud = argc == 5 ? (uint32_t)strtoul(argv[4], NULL, 10) : 0};
    require(bus_create(&setup, &bus, &error));
    if (argc == 5)
        poll_flat_out(bus, argv[3], duration_ns);
    else
        read_singly(bus, duration_ns);
    sensorhal_bus_close(bus);
    return EXIT_SUCCESS;
}
