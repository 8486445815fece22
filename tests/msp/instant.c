/* A bench whose line takes no time. */
#include "tests/msp/instant.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "protocols/msp/frame.h"

#include <sys/eventfd.h>
#include <unistd.h>

struct alteration {
    uint8_t command[3];
    bool of_third;
    size_t at;
    size_t size;
    uint8_t bytes[4];
};

static struct {
    uint8_t answer[4 * MSP_FRAME_MAX];
    size_t size;
    char request[3 * MSP_FRAME_MAX];
    struct alteration alteration;
} line;

void instant_alter(uint8_t first, uint8_t second, size_t at, uint8_t value)
{
    line.alteration = (struct alteration){{first, second}, .at = at, .size = 1, .bytes = {value}};
}

void instant_alter_float(uint8_t first, uint8_t second, size_t at, float value)
{
    line.alteration = (struct alteration){{first, second}, .at = at, .size = sizeof value};
    msp_put_float(line.alteration.bytes, value);
}

void instant_alter_third(uint8_t first, uint8_t second, uint8_t third)
{
    line.alteration = (struct alteration){{first, second, third}, .of_third = true};
}

const char *instant_last_request(void)
{
    return line.request;
}

static void alter(const struct alteration *how)
{
    uint8_t data[MSP_DATA_MAX];
    struct msp_frame frame;
    size_t used;

    if (!msp_decode(line.answer, line.size, &frame, &used) ||
        memcmp(frame.command, how->command, 2) != 0)
        return;
    ck_assert_uint_le(how->at + how->size, frame.data_size);
    memcpy(data, frame.data, frame.data_size);
    memcpy(data + how->at, how->bytes, how->size);
    frame.data = data;
    frame.command[2] = how->of_third ? how->command[2] : frame.command[2];
    line.size = msp_encode(&frame, line.answer, sizeof line.answer);
}

static sensorhal_status open_line(struct port *port, const struct deadline *deadline,
                                  sensorhal_error *error)
{
    (void)deadline;
    (void)error;
    port->descriptor = eventfd(0, EFD_CLOEXEC);
    return SENSORHAL_OK;
}

static void close_line(struct port *port)
{
    close(port->descriptor);
}

static sensorhal_status send_to_line(struct port *port, const uint8_t *bytes, size_t size,
                                     const struct deadline *deadline, sensorhal_error *error)
{
    (void)port;
    (void)deadline;
    (void)error;
    *line.request = '\0';
    for (size_t i = 0; i < size; i++)
        text_append(line.request, sizeof line.request, i == 0 ? "%02X" : " %02X", bytes[i]);
    line.size = sim_line_exchange(bench.line, bytes, size, line.answer, sizeof line.answer);
    alter(&line.alteration);
    return SENSORHAL_OK;
}

static sensorhal_status receive_from_line(struct port *port, uint8_t *bytes, size_t capacity,
                                          size_t *size, const struct deadline *deadline,
                                          sensorhal_error *error)
{
    (void)port;
    (void)deadline;
    (void)error;
    ck_assert_uint_le(line.size, capacity);
    memcpy(bytes, line.answer, line.size);
    *size = line.size;
    line.size = 0;
    return *size > 0 ? SENSORHAL_OK : SENSORHAL_E_TIMEOUT;
}

void instant_start(const char *devices)
{
    static const struct transport transport = {
        .only_scheme = "msp",
        .open = open_line,
        .close = close_line,
        .send = send_to_line,
        .receive = receive_from_line,
    };
    char words[256];

    text_format(words, sizeof words, "--detached %s", devices);
    bench.line = sim_start(words);
    ASSERT_OK(bus_create(&(struct bus_setup){.port = "instant"}, &bench.bus, &bench.error));
    bench.bus->port.transport = &transport;
}

sensorhal_device *instant_m330(const char *settings)
{
    char device[200];

    text_format(device, sizeof device, "m330:0x40%s%s", *settings ? "," : "", settings);
    instant_start(device);
    return bench_open("msp:0x40");
}
