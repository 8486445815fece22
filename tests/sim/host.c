/* A bare host for the simulator's own tests. */
#include "tests/sim/host.h"

#include "lib/base/hex.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PATIENCE_MS = 60000, SEQUENCE = 0x1234, HOST = 0x03 };

const char *ask_mecom(struct sim_line *line, uint8_t address, const char *format, ...)
{
    static char text[MECOM_FRAME_MAX];
    struct mecom_frame request = {MECOM_REQUEST, address, SEQUENCE, .payload = text};
    struct mecom_frame answer;
    uint8_t out[MECOM_FRAME_MAX];
    uint8_t in[MECOM_FRAME_MAX];
    va_list arguments;
    size_t used;

    va_start(arguments, format);
    request.payload_size = (size_t)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    const size_t size =
        sim_line_exchange(line, out, mecom_encode(&request, out, sizeof out), in, sizeof in);
    if (size == 0)
        return "silence";
    if (!mecom_decode(in, size, &answer, &used) || answer.address != address ||
        answer.sequence != SEQUENCE || answer.payload_size + MECOM_OVERHEAD != size)
        return "garbage";
    if (answer.kind == MECOM_ACK)
        return answer.crc == request.crc ? "ACK" : "garbage";
    snprintf(text, sizeof text, "%.*s", (int)answer.payload_size, answer.payload);
    return text;
}

size_t from_hex(const char *text, uint8_t *bytes)
{
    size_t size = 0;

    for (uint64_t byte; *(text += strspn(text, " ")) != '\0'; text += 2) {
        ck_assert(mecom_get_hex(text, 2, &byte));
        bytes[size++] = (uint8_t)byte;
    }
    return size;
}

const char *ask_msp(struct sim_line *line, unsigned address, const char *command)
{
    static char text[3 * MSP_FRAME_MAX];
    const uint8_t network = (uint8_t)(address >> 8);
    uint8_t bytes[MSP_FRAME_MAX] = {0};
    const size_t count = from_hex(command, bytes);
    const struct msp_frame request = {
        .kind = MSP_COMMAND,
        .source = HOST,
        .destination = network ? network : (uint8_t)address,
        .command = {bytes[0], bytes[1], bytes[2]},
        .extended = network != 0,
        .from = {HOST, 0x80, 0x80},
        .to = {network, 0xF0, (uint8_t)address},
        .data = bytes + 3,
        .data_size = (uint8_t)(count - 3),
    };
    struct msp_frame answer;
    uint8_t out[MSP_FRAME_MAX];
    uint8_t in[MSP_FRAME_MAX];
    size_t used;

    const size_t size =
        sim_line_exchange(line, out, msp_encode(&request, out, sizeof out), in, sizeof in);
    if (size == 0)
        return "silence";
    if (!msp_decode(in, size, &answer, &used) || answer.source != request.destination ||
        memcmp(answer.command, request.command, 3) != 0 ||
        MSP_HEADER_SIZE + msp_body_size(in) != size)
        return "garbage";

    char *end = hex_put(text, answer.status, 2);
    *end++ = ':';
    for (size_t i = 0; i < answer.data_size; i++)
        end = hex_put(end, answer.data[i], 2);
    *end = '\0';
    return text;
}

float float_at(const char *answer, size_t offset)
{
    uint8_t data[MSP_DATA_MAX];

    ck_assert_uint_ge(from_hex(answer + strlen("00:"), data), offset + 4);
    return msp_get_float(data + offset);
}

const char *ask_adapter(struct sim_line *line, const char *format, ...)
{
    static char text[4096];
    char words[2048];
    va_list arguments;

    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(words, sizeof words - 1, format, arguments);
    va_end(arguments);
    ck_assert_uint_lt(size, sizeof words - 1);
    if (size > 0)
        words[size++] = '\r';
    for (char *space = words; (space = memchr(space, ' ', (size_t)(words + size - space)));)
        *space = '\r';
    size = sim_line_exchange(line, (const uint8_t *)words, size, (uint8_t *)text, sizeof text - 1);
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\r' || text[i] == '\a')
            text[i] = text[i] == '\r' ? ';' : '!';
    }
    text[size] = '\0';
    return text;
}

void play(const struct story *story)
{
    char words[256];

    snprintf(words, sizeof words, "--detached %s", story->devices);

    struct sim_line *const line = sim_start(words);
    for (size_t i = 0; i < STEPS_MAX && story->steps[i].given; i++) {
        const char *const given = story->steps[i].given;
        const char *const expected = story->steps[i].expected;
        const char *const result = given[0] == '>'   ? ask_mecom(line, 2, "%s", given + 1)
                                   : given[0] == '=' ? ask_msp(line, 0x40, given + 1)
                                   : given[0] == '@' ? ask_adapter(line, "%s", given + 1)
                                                     : sim_do(line, "%s", given);

        ck_assert_msg(fnmatch(expected, result, FNM_NOESCAPE) == 0,
                      "%s, step %zu: %s gave \"%s\", not \"%s\"", story->devices, i + 1, given,
                      result, expected);
    }
    sim_stop(line);
}

int host_open(const struct sim_line *line)
{
    const char *const name = sim_line_path(line);

    if (name[0] == '/')
        return open(name, O_RDWR | O_NOCTTY);

    const struct sockaddr_in address = {
        .sin_family = AF_INET,
        .sin_port = htons((uint16_t)strtoul(strrchr(name, ':') + 1, NULL, 10)),
        .sin_addr = {htonl(INADDR_LOOPBACK)},
    };
    const int port = socket(AF_INET, SOCK_STREAM, 0);
    if (connect(port, (const struct sockaddr *)&address, sizeof address) == 0)
        return port;
    close(port);
    return -1;
}

void host_send(int port, const char *text)
{
    ck_assert_int_eq(write(port, text, strlen(text)), (ssize_t)strlen(text));
}

void host_read(int port, uint8_t *bytes, size_t size)
{
    for (size_t have = 0; have < size;) {
        ck_assert_int_eq(poll(&(struct pollfd){.fd = port, .events = POLLIN}, 1, PATIENCE_MS), 1);

        const ssize_t count = read(port, bytes + have, size - have);
        ck_assert_int_gt(count, 0);
        have += (size_t)count;
    }
}

void host_expect(int port, const char *text)
{
    char bytes[MECOM_FRAME_MAX] = "";

    host_read(port, (uint8_t *)bytes, strlen(text));
    ck_assert_str_eq(bytes, text);
}
