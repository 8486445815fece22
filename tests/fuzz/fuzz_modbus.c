/*
 * Feeds a byte stream to a real gateway as one client. Each request must get one well-formed
 * answer, in order, and nothing may reach the simulated devices that the rig file does not allow.
 *
 * The first byte is the size of the pieces that the stream arrives in.
 */
#include "tests/fuzz/require.h"
#include "tools/gateway/modbus/server.h"
#include "tools/sim/sim.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char rig_devices[] = "[device oven]\n"
                                  "bus = rack\n"
                                  "address = mecom:2\n"
                                  "unit = 1\n"
                                  "poll = 1h\n"
                                  "writable = tec1.target, tec2.enable, stop\n"
                                  "tec1.target.min = 15\n"
                                  "tec1.target.max = 60\n"
                                  "user.window = setpoint 1 param 4040:1\n"
                                  "[device inlet]\n"
                                  "bus = rack\n"
                                  "address = msp:0x40\n"
                                  "unit = 2\n"
                                  "poll = 1h\n"
                                  "[bus gone]\n"
                                  "port = /nonexistent/port\n"
                                  "[device diode]\n"
                                  "bus = gone\n"
                                  "address = mecom:3\n"
                                  "model = LDD-1321\n"
                                  "unit = 3\n"
                                  "writable = laser.*\n"
                                  "[table plc]\n"
                                  "unit = 0\n"
                                  "0 = oven.tec1.target int16 x100\n"
                                  "1 = oven.board.action\n"
                                  "2 = oven.tec2.enable.coil\n"
                                  "3 = oven.tec1.target\n"
                                  "5 = oven.tec1.target uint32 x0.1\n"
                                  "7 = oven.board.action float32\n"
                                  "9 = oven.tec1.enable uint16\n"
                                  "10 = diode.laser.target int32 x1000\n"
                                  "12 = diode.board.action\n"
                                  "13 = inlet.p1.action\n"
                                  "20 = inlet.p1.pressure uint16 x1000\n"
                                  "21 = inlet.p1.pressure.quality\n"
                                  "22 = oven.tec1.data.age\n"
                                  "24 = diode.link\n"
                                  "25 = gateway.heartbeat int16\n"
                                  "65534 = oven.user.window\n";

struct bench {
    struct sim_line *line;
    struct modbus_server server;
    char changes[SIM_REPLY_SIZE];
};

static void fail(const char *what)
{
    fprintf(stderr, "unexpected: %s\n", what);
    abort();
}

static void set_up(struct bench *bench)
{
    static const char *const devices[] = {"tec:2", "m330:0x40"};
    static char path[] = "/tmp/sensorhal-fuzz-XXXXXX";
    const int file = mkstemp(path);
    sensorhal_error error;

    REQUIRE(sim_line_open(&(struct sim_options){.fast = true}, devices, 2, &bench->line, &error) ==
            SENSORHAL_OK);
    REQUIRE(dprintf(file, "[gateway]\noffline = nan\n[bus rack]\ntimeout = 5s\nport = %s\n%s",
                    sim_line_port(bench->line), rig_devices) > 0);
    close(file);

    struct log *const log = log_open(STDERR_FILENO, "");
    struct event_base *const base = event_base_new();
    struct served_rig *served;
    REQUIRE(log && base);

    const sensorhal_status status = served_rig_open(path, NULL, false, log, &served, &error);
    unlink(path);
    if (status != SENSORHAL_OK ||
        modbus_server_open(&bench->server, base, log, served, &error) != SENSORHAL_OK ||
        served_rig_start(served, NULL, &error) != SENSORHAL_OK)
        fail(error.message);
    while (served_device_link(served_rig_unit(served, 1)) != SENSORHAL_LINK_ONLINE ||
           served_device_link(served_rig_unit(served, 2)) != SENSORHAL_LINK_ONLINE)
        poll(NULL, 0, 1);
}

/* Returns the size of the frame at `bytes`, or 0 if there is no whole and sound one. */
static size_t frame_size(const uint8_t *bytes, size_t size)
{
    if (size < 8 || bytes[2] != 0 || bytes[3] != 0 || bytes[4] != 0 || bytes[5] < 2 ||
        bytes[5] > 254 || size < 6U + bytes[5])
        return 0;
    return 6U + bytes[5];
}

static void check_answer(const uint8_t *request, size_t asked, const uint8_t *answer, size_t size)
{
    const unsigned function = request[7];

    REQUIRE(memcmp(request, answer, 2) == 0 && request[6] == answer[6]);
    if (answer[7] & 0x80) {
        REQUIRE(answer[7] == (function | 0x80) && size == 9);
        REQUIRE(answer[8] != 0 && strchr("\x01\x02\x03\x04\x06\x0A\x0B", answer[8]));
        return;
    }
    REQUIRE(answer[7] == function);
    if (function == 23)
        REQUIRE(request[6] <= 1);
    if (function == 8)
        REQUIRE(size == asked && memcmp(request, answer, size) == 0);
    else if ((function >= 1 && function <= 4) || function == 23)
        REQUIRE(size == 9U + answer[8] &&
                answer[8] == (function <= 2 ? (request[11] + 7) / 8 : 2 * request[11]));
    else if (function != 43)
        REQUIRE(size == 12 && memcmp(request + 8, answer + 8, 4) == 0 && request[6] <= 1);
}

/* Checks the answers that have come, and moves `*due` past their requests. */
static void take_answers(int socket, const uint8_t **due, const uint8_t *end)
{
    uint8_t answer[MODBUS_TCP_MAX_ADU_LENGTH];
    ssize_t got;

    /* Each answer is sent whole, so it is there as soon as its first byte is. */
    while ((got = recv(socket, answer, sizeof answer, MSG_PEEK)) > 0) {
        const size_t size = frame_size(answer, (size_t)got);
        const size_t asked = frame_size(*due, (size_t)(end - *due));

        REQUIRE(size > 0 && asked > 0 && recv(socket, answer, size, 0) == (ssize_t)size);
        check_answer(*due, asked, answer, size);
        *due += asked;
    }
}

static void check_changes(struct bench *bench)
{
    static const char target[] = "mecom:2 3000:1=";
    char *rest = bench->changes;

    REQUIRE(sim_line_control(bench->line, "changes all clear", rest, sizeof bench->changes));
    for (char *change; (change = strtok_r(rest, ";", &rest));) {
        change += strspn(change, " ");
        if (strncmp(change, target, strlen(target)) == 0) {
            const double value = strtod(change + strlen(target), NULL);
            REQUIRE(value >= 15 && value <= 60);
        } else if (strcmp(change, "mecom:2 ES") != 0 && strcmp(change, "mecom:2 2010:2=0") != 0 &&
                   strcmp(change, "mecom:2 2010:2=1") != 0) {
            fail(change);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct bench bench;
    const struct endpoint_name peer = {.host = "127.0.0.1"};
    const uint8_t *const end = data + size;
    int pair[2];

    if (size == 0)
        return 0;
    if (!bench.line)
        set_up(&bench);
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair) == 0);
    REQUIRE(connection_open(&bench.server.connections, pair[0], sensorhal_clock_ns(), &peer,
                            SENSORHAL_ACCESS_WRITE));

    const size_t piece = data[0] > 0 ? data[0] : size;
    const uint8_t *due = data + 1;
    for (const uint8_t *next = data + 1; next < end;) {
        const size_t left = (size_t)(end - next);
        const ssize_t sent = send(pair[1], next, left < piece ? left : piece, MSG_NOSIGNAL);

        if (sent < 0 && errno != EAGAIN)
            break;
        next += sent > 0 ? sent : 0;
        event_base_loop(bench.server.context.base, EVLOOP_ONCE | EVLOOP_NONBLOCK);
        take_answers(pair[1], &due, end);
    }
    while (frame_size(due, (size_t)(end - due)) > 0) {
        REQUIRE(bench.server.context.counters.clients > 0);
        event_base_loop(bench.server.context.base, EVLOOP_ONCE);
        take_answers(pair[1], &due, end);
    }
    close(pair[1]);
    while (bench.server.context.counters.clients > 0 || bench.server.writes.count > 0)
        event_base_loop(bench.server.context.base, EVLOOP_ONCE);
    check_changes(&bench);
    return 0;
}
