/* Requests that show a client to be set up wrongly: what it probably meant, and their log. */
#include "tools/gateway/modbus/mistakes.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <stdio.h>
#include <string.h>

enum {
    MINUTE_MS = 60000,
    TAG_SIZE = 160,
    /* The Modicon numbering, which counts from 1 after a digit for the kind of register. */
    INPUT_REFERENCES = 30000,
    HOLDING_REFERENCES = 40000,
    REFERENCES_END = 50000,
};

/* Returns false unless a device's point, or a table's entry, begins at the address. */
static bool name_tag(const struct served_rig *served, uint8_t unit, unsigned address,
                     char name[TAG_SIZE])
{
    const struct served_device *const entry = served_rig_unit(served, unit);
    const int channel = (int)(address / SENSORHAL_MAP_BLOCK_SIZE);
    const int offset = (int)(address % SENSORHAL_MAP_BLOCK_SIZE);
    const bool setpoint = offset >= SENSORHAL_BLOCK_SETPOINTS;
    const int slot = (setpoint ? offset - SENSORHAL_BLOCK_SETPOINTS : offset) / 2;
    const struct served_tag *tag;
    sensorhal_point_info info;

    if (served->tables[unit] && served_table_find(served->tables[unit], address, 1, &tag) > 0 &&
        tag->entry->address == address) {
        copy_text(name, TAG_SIZE, tag->entry->tag);
        return true;
    }
    if (!entry || channel >= SENSORHAL_CHANNELS || offset % 2 != 0 || slot >= SENSORHAL_SLOTS ||
        !sensorhal_device_point_info(entry->device,
                                     setpoint ? SENSORHAL_SETPOINT(channel, slot)
                                              : SENSORHAL_MEASUREMENT(channel, slot),
                                     &info))
        return false;
    snprintf(name, TAG_SIZE, "%s.%s", sensorhal_device_name(entry->device), info.name);
    return true;
}

/* Returns the address that a reference stands for, and any other number as it is. */
static unsigned advise_reference(const struct served_rig *served, const struct request *request,
                                 struct refusal *refusal)
{
    const unsigned number = request->address;
    char name[TAG_SIZE];

    if (number < INPUT_REFERENCES || number >= REFERENCES_END)
        return number;

    const unsigned rest =
        number - (number < HOLDING_REFERENCES ? INPUT_REFERENCES : HOLDING_REFERENCES);
    /* Some clients take 1 off, but leave the leading digit. */
    const unsigned address = rest == 0 || (!name_tag(served, request->unit, rest - 1, name) &&
                                           name_tag(served, request->unit, rest, name))
                                 ? rest
                                 : rest - 1;
    refusal_add(refusal, "; %u looks like a reference, so try address %u", number, address);
    if (name_tag(served, request->unit, address, name))
        refusal_add(refusal, ", which is %s", name);
    return address;
}

static void advise_unit(const struct served_rig *served, unsigned address, struct refusal *refusal)
{
    char name[TAG_SIZE];

    refusal_add(refusal, "; set the client's unit ID");
    for (unsigned unit = 0; unit <= UINT8_MAX; unit++) {
        if (name_tag(served, (uint8_t)unit, address, name)) {
            refusal_add(refusal, ", such as %u for %s", unit, name);
            return;
        }
    }
    refusal_add(refusal, " to the \"unit\" of a device or a table");
}

bool mistake_advise(const struct served_rig *served, const struct request *request,
                    struct refusal *refusal)
{
    const unsigned address =
        request_is_for_coils(request) ? UINT16_MAX : advise_reference(served, request, refusal);

    if (served_rig_is_gateway(served, request->unit))
        advise_unit(served, address, refusal);
    return false;
}

static bool is_mistake(const struct request *request, const struct refusal *refusal)
{
    /* This is how modbus:// finds out which of the two units is the gateway's. */
    if (request->unit == SENSORHAL_MAP_GATEWAY_UNIT &&
        request->address == SENSORHAL_GATEWAY_PRODUCT)
        return false;
    return refusal->exception == MODBUS_EXCEPTION_ILLEGAL_FUNCTION ||
           refusal->exception == MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS ||
           refusal->exception == MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE ||
           refusal->exception == MODBUS_EXCEPTION_GATEWAY_PATH;
}

bool mistakes_is_news(struct mistakes *mistakes, const char *client, const struct request *request,
                      const struct refusal *refusal)
{
    const uint64_t key = (uint64_t)request->unit << 40 | (uint64_t)request->function << 32 |
                         (uint64_t)request->address << 16 | request->count;
    const int64_t now = steady_ms();
    struct mistake *spare = NULL;

    if (!is_mistake(request, refusal))
        return false;
    for (size_t i = 0; i < MISTAKES_A_MINUTE; i++) {
        struct mistake *const old = &mistakes->logged[i];

        if (old->until_ms <= now)
            spare = old;
        else if (old->request == key && strcmp(old->client, client) == 0)
            return false;
    }
    if (!spare)
        return false;
    *spare = (struct mistake){.request = key, .until_ms = now + MINUTE_MS};
    copy_text(spare->client, sizeof spare->client, client);
    return true;
}
