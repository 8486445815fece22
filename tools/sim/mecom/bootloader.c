/* The bootloader of a simulated MeCom device. It checks an Intel HEX stream and keeps its CRC. */
#include "tools/sim/mecom/bootloader.h"

#include "tools/sim/mecom/call.h"
#include "tools/sim/mecom/timers.h"

#define STEP_TIME (30 * NS_PER_MS)

enum { PAYLOAD_MAX = 512, HEADER_SIZE = 11, DETAILED_ERRORS_SINCE = 500 };
enum command { NO_OPERATION = 0, ACTIVATE = 1, CLEAR_MEMORY = 2, REBOOT = 4 };
enum status { ACTIVATED = 1, CLEARED = 2, VALID = 4, FAILED = 8, BAD_CRC = 0x10 };
enum record_type { DATA = 0, END_OF_FILE = 1, LAST_TYPE = 5 };

/* The CRC-32 of zlib, so that a test has an outside tool to compare with. */
static uint32_t crc32_add(uint32_t crc, uint8_t byte)
{
    crc = ~crc ^ byte;
    for (int bit = 0; bit < 8; bit++)
        crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    return ~crc;
}

static void fail(struct mecom_device *device, uint32_t bits)
{
    const bool terse = device->family == &sim_tec && device->firmware < DETAILED_ERRORS_SINCE;

    device->bootloader.status &= ~(uint32_t)VALID;
    device->bootloader.status |= FAILED | (terse ? 0 : bits);
    device->bootloader.pending = 0;
}

/* Sets `bits` a little later, so that a host has to ask for them, unless it is to fail here. */
static void reach(struct mecom_device *device, enum boot_stage stage, uint32_t bits)
{
    if (device->boot_error != 0 && device->boot_error_at == stage) {
        fail(device, device->boot_error);
    } else if (bits != 0) {
        device->bootloader.pending = bits;
        device_arm(device, TIMER_BOOTLOADER, stage == AT_CLEAR ? device->erase_time : STEP_TIME);
    }
}

enum refusal call_control_bootloader(struct call *call)
{
    struct mecom_device *const device = call->device;
    struct bootloader *const loader = &device->bootloader;
    const uint32_t command = (uint32_t)call_take(call, 8);
    const uint32_t errors =
        (loader->status | loader->old_errors) & ~(uint32_t)(ACTIVATED | CLEARED | VALID);
    const uint32_t old_errors = device->error_lingers ? errors : 0;

    if (!call_is_complete(call))
        return BAD_FORMAT;
    if (command != NO_OPERATION)
        sim_say(&call->change, "?BC %u", command);
    if (command == ACTIVATE) {
        *loader = (struct bootloader){.old_errors = old_errors};
        reach(device, AT_ACTIVATE, ACTIVATED);
    } else if (command == CLEAR_MEMORY && loader->status & ACTIVATED) {
        *loader = (struct bootloader){.status = ACTIVATED, .old_errors = old_errors};
        reach(device, AT_CLEAR, CLEARED);
    } else if (command == REBOOT && loader->status & VALID) {
        loader->installing = true;
        device_arm(device, TIMER_RESTART, 0);
    } else if (command == CLEAR_MEMORY || command == REBOOT) {
        fail(device, 0);
    } else if (command != NO_OPERATION) {
        return OUT_OF_RANGE;
    }
    call_put(call, loader->status | loader->old_errors, 8);
    return ACCEPTED;
}

/* Takes a byte of a record, in either letter case, and adds it to the record's checksum. */
static uint8_t take_byte(struct call *call, uint8_t *sum)
{
    char digits[2] = {0};
    uint64_t byte = 0;

    for (size_t i = 0; i < 2 && call->left > 0; i++, call->left--) {
        const char digit = *call->next++;

        digits[i] = (char)(digit >= 'a' ? digit - ('a' - 'A') : digit);
    }
    if (!mecom_get_hex(digits, 2, &byte))
        call->malformed = true;
    *sum = (uint8_t)(*sum + byte);
    return (uint8_t)byte;
}

static bool take_record(struct call *call)
{
    struct bootloader *const loader = &call->device->bootloader;
    uint8_t sum = 0;

    call->left--;
    if (*call->next++ != ':' || loader->ended)
        return false;

    const uint8_t size = take_byte(call, &sum);
    take_byte(call, &sum);
    take_byte(call, &sum);

    const uint8_t type = take_byte(call, &sum);
    for (size_t i = 0; i < size; i++) {
        const uint8_t byte = take_byte(call, &sum);

        if (type == DATA) {
            loader->image_crc = crc32_add(loader->image_crc, byte);
            loader->image_size++;
        }
    }
    take_byte(call, &sum);
    loader->ended = type == END_OF_FILE;
    return !call->malformed && sum == 0 && type <= LAST_TYPE;
}

static bool take_packet(struct call *call)
{
    struct bootloader *const loader = &call->device->bootloader;
    uint32_t crc = 0;

    /* Flash cannot be written twice, so a packet that is sent again spoils the image. */
    for (size_t i = 0; i < call->left; i++)
        crc = crc32_add(crc, (uint8_t)call->next[i]);
    if (crc == loader->packet_crc)
        return false;
    loader->packet_crc = crc;
    while (call->left > 0) {
        if (!take_record(call))
            return false;
    }
    return !loader->ended || loader->image_size > 0;
}

enum refusal call_stream_firmware(struct call *call)
{
    struct mecom_device *const device = call->device;
    const struct bootloader *const loader = &device->bootloader;
    const uint64_t size = call_take(call, 8);

    if (call->malformed || size != call->left || size + HEADER_SIZE > PAYLOAD_MAX)
        return BAD_FORMAT;
    if ((loader->status & (CLEARED | FAILED)) != CLEARED)
        fail(device, 0);
    else if (!take_packet(call))
        fail(device, BAD_CRC);
    else
        reach(device, AT_STREAM, 0);
    if (loader->ended && !(loader->status & FAILED))
        reach(device, AT_END, VALID);
    call_put(call, loader->status, 8);
    return ACCEPTED;
}
