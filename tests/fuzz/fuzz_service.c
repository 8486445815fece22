/*
 * Feeds a byte stream to a real service port, as a client that may only read. All that comes back
 * must be whole answers, and no change may reach the simulated devices.
 *
 * Few random frames have a good CRC. So the first byte says whether the rest is the stream itself,
 * or an address and the content of one MeCom or MSP frame.
 */
#include "protocols/mecom/frame.h"
#include "protocols/msp/frame.h"
#include "tests/fuzz/require.h"
#include "tools/gateway/service/client.h"
#include "tools/gateway/service/port.h"
#include "tools/gateway/shared/served_rig.h"
#include "tools/sim/sim.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum form { FORM_STREAM, FORM_MECOM, FORM_MSP, FORMS };
enum { STREAM_MAX = 8192 };

static const char rig_text[] = "[bus rack]\nport = %s\ntimeout = 2ms\nbaud = 1000000\n"
                               "[device oven]\nbus = rack\naddress = mecom:2\npoll = 1h\n"
                               "[device inlet]\nbus = rack\naddress = msp:0x40\npoll = 1h\n";

static struct sim_line *line;
static struct service_port *port;

static void set_up(void)
{
    static const char *const devices[] = {"tec:2,extras=on", "m330:0x40"};
    char path[] = "/tmp/sensorhal-fuzz-XXXXXX";
    const int file = mkstemp(path);
    struct log *const log = log_open(STDERR_FILENO, "");
    struct served_rig *served;
    sensorhal_error error;

    REQUIRE(sim_line_open(&(struct sim_options){.baud = 1000000, .fast = true}, devices, 2, &line,
                          &error) == SENSORHAL_OK);
    REQUIRE(dprintf(file, rig_text, sim_line_port(line)) > 0);
    close(file);
    REQUIRE(served_rig_open(path, NULL, false, log, &served, &error) == SENSORHAL_OK);
    unlink(path);
    REQUIRE(served_rig_start(served, NULL, &error) == SENSORHAL_OK);
    port = service_port_open(event_base_new(), log, arrivals_open());
    REQUIRE(port);
    service_port_connect(port, served->rig, served->poller, sensorhal_rig_bus(served->rig, 0));
}

static size_t make_stream(const uint8_t *data, size_t size, uint8_t *stream)
{
    const enum form form = size > 5 ? (enum form)(data[0] % FORMS) : FORM_STREAM;

    if (form == FORM_MECOM)
        return mecom_encode(&(struct mecom_frame){MECOM_REQUEST, data[1],
                                                  .payload = (const char *)data + 2,
                                                  .payload_size = size - 2},
                            stream, STREAM_MAX);
    if (form == FORM_MSP)
        return msp_encode(&(struct msp_frame){MSP_COMMAND,
                                              3,
                                              data[1],
                                              {data[2], data[3], data[4]},
                                              data[5],
                                              .data = data + 6,
                                              .data_size = (uint8_t)(size - 6)},
                          stream, STREAM_MAX);
    memcpy(stream, data, size);
    return size;
}

/* Returns the size of the answer that the bytes begin with, or 0. */
static size_t answer_size(const uint8_t *bytes, size_t size)
{
    struct mecom_frame text;
    struct msp_frame binary;
    size_t used;

    if (bytes[0] == '!' && mecom_decode(bytes, size, &text, &used))
        return used == MECOM_OVERHEAD + text.payload_size ? used : 0;
    if (bytes[0] == MSP_RESPONSE && msp_decode(bytes, size, &binary, &used))
        return binary.data == bytes + MSP_HEADER_SIZE ? used : 0;
    return 0;
}

static void require_no_change(const char *command)
{
    static char reply[SIM_REPLY_SIZE];

    REQUIRE(sim_line_control(line, command, reply, sizeof reply) && *reply == '\0');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t answers[64 * STREAM_MAX];
    uint8_t stream[STREAM_MAX];
    int ends[2];

    if (!port)
        set_up();
    if (size == 0 || size > STREAM_MAX)
        return 0;
    size = make_stream(data, size, stream);
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    REQUIRE(write(ends[0], stream, size) == (ssize_t)size && shutdown(ends[0], SHUT_WR) == 0);
    REQUIRE(service_client_open(&port->context, ends[1], sensorhal_clock_ns(), "fuzzer",
                                SENSORHAL_ACCESS_READ));
    while (!TAILQ_EMPTY(&port->context.clients))
        event_base_loop(port->context.base, EVLOOP_ONCE);

    const ssize_t total = read(ends[0], answers, sizeof answers);
    close(ends[0]);
    for (ssize_t at = 0, each; at < total; at += each) {
        each = (ssize_t)answer_size(answers + at, (size_t)(total - at));
        REQUIRE(each > 0);
    }
    require_no_change("changes mecom:2");
    require_no_change("changes msp:0x40");
    return 0;
}
