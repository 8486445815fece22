/* The registers of the gateway itself, at units 0 and 255. */
#include "tools/gateway/modbus/overview.h"

#include "tools/common/clock.h"
#include "tools/common/count.h"
#include "tools/gateway/modbus/words.h"
#include "tools/gateway/shared/system.h"

#include <string.h>

enum { UNIT_WORDS = 16 };

bool overview_has_any(unsigned address, unsigned count)
{
    static const struct {
        unsigned first;
        unsigned end;
    } used[] = {
        {SENSORHAL_GATEWAY_MAP_VERSION, SENSORHAL_GATEWAY_TEST_VALUE + 2},
        {SENSORHAL_GATEWAY_PRODUCT, SENSORHAL_GATEWAY_UNITS_ONLINE + UNIT_WORDS},
        {SENSORHAL_GATEWAY_REFUSAL_EXCEPTION,
         SENSORHAL_GATEWAY_REFUSAL_REASON + SENSORHAL_GATEWAY_REFUSAL_REASON_SIZE},
    };

    for (size_t i = 0; i < COUNT_OF(used); i++) {
        if (address < used[i].end && address + count > used[i].first)
            return true;
    }
    return false;
}

uint16_t overview_heartbeat(const struct modbus_context *context)
{
    return (uint16_t)((steady_ms() - context->started_ms) / 100);
}

static void put_gateway(const struct modbus_context *context, uint16_t *words)
{
    const struct gateway_counters *const counters = &context->counters;
    const word_order order = context->served->order;
    const uint64_t uptime_ms = (uint64_t)(steady_ms() - context->started_ms);

    words[SENSORHAL_GATEWAY_MAP_VERSION] = SENSORHAL_MAP_VERSION;
    words[SENSORHAL_GATEWAY_WORD_ORDER] = (uint16_t)order;
    words[SENSORHAL_GATEWAY_HEARTBEAT] = overview_heartbeat(context);
    words[SENSORHAL_GATEWAY_OFFLINE] = (uint16_t)context->served->offline;
    words[SENSORHAL_GATEWAY_CLIENTS] = (uint16_t)counters->clients;
    words_put_u32(words + SENSORHAL_GATEWAY_UPTIME_S, uptime_ms / 1000, order);
    words_put_u32(words + SENSORHAL_GATEWAY_RELOADS, counters->reloads, order);
    words_put_u32(words + SENSORHAL_GATEWAY_REQUESTS, counters->requests, order);
    words_put_u32(words + SENSORHAL_GATEWAY_EXCEPTIONS, counters->exceptions, order);
    words_put_float(words + SENSORHAL_GATEWAY_TEST_VALUE, SENSORHAL_MAP_TEST_VALUE, order);
    words_put_text(words + SENSORHAL_GATEWAY_PRODUCT, SENSORHAL_GATEWAY_TEXT_SIZE, "sensorhal");
    words_put_text(words + SENSORHAL_GATEWAY_VERSION, SENSORHAL_GATEWAY_TEXT_SIZE,
                   sensorhal_version());
}

static void put_units(const struct served_rig *served, uint16_t *words)
{
    for (unsigned unit = 0; unit <= UINT8_MAX; unit++) {
        struct served_device *const entry = served_rig_unit(served, (uint8_t)unit);
        const uint16_t bit = (uint16_t)(1U << unit % 16);

        if (!entry)
            continue;
        words[SENSORHAL_GATEWAY_DEVICES]++;
        words[SENSORHAL_GATEWAY_UNITS + unit / 16] |= bit;
        if (served_device_link(entry) == SENSORHAL_LINK_ONLINE) {
            words[SENSORHAL_GATEWAY_DEVICES_ONLINE]++;
            words[SENSORHAL_GATEWAY_UNITS_ONLINE + unit / 16] |= bit;
        }
    }
}

static void put_client(const struct client *client, uint16_t *words)
{
    const sensorhal_error *const error = &client->refusal.error;

    words[SENSORHAL_GATEWAY_ACCESS] = (uint16_t)client->shown.access;
    words[SENSORHAL_GATEWAY_REFUSAL_EXCEPTION] = client->refusal.exception;
    words[SENSORHAL_GATEWAY_REFUSAL_STATUS] = (uint16_t)error->status;
    words_put_u32(words + SENSORHAL_GATEWAY_REFUSAL_DEVICE_CODE, (uint32_t)error->device_code,
                  client->context->served->order);
    words_put_text(words + SENSORHAL_GATEWAY_REFUSAL_REASON, SENSORHAL_GATEWAY_REFUSAL_REASON_SIZE,
                   error->message);
}

void overview_render(const struct client *client, unsigned address, unsigned count,
                     uint16_t *registers)
{
    uint16_t words[SENSORHAL_GATEWAY_END] = {0};

    put_gateway(client->context, words);
    put_units(client->context->served, words);
    put_client(client, words);
    memcpy(registers, words + address, count * sizeof *words);
}
