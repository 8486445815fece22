/* What a gateway says about a device and its link. */
#include "lib/remote/status.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/transaction.h"
#include "lib/remote/remote.h"

#include <string.h>

static sensorhal_status read_status_once(struct turn *turn, struct remote_status *status)
{
    uint16_t words[SENSORHAL_STATUS_SETPOINT_AGES + 2 * SENSORHAL_CHANNELS] = {0};
    const int64_t asked_ns = now_ns();
    const sensorhal_status outcome =
        remote_fetch(turn, SENSORHAL_MAP_STATUS, sizeof words / sizeof *words, words);
    const word_order order = (word_order)words[SENSORHAL_STATUS_WORD_ORDER];

    *status = (struct remote_status){
        .revision = remote_u32(words + SENSORHAL_STATUS_REVISION, order),
        .order = order,
        .link = (sensorhal_link)words[SENSORHAL_STATUS_LINK],
        .poll_ms = remote_u32(words + SENSORHAL_STATUS_POLL_MS, order),
        .reads = remote_u32(words + SENSORHAL_STATUS_READS, order),
        .restarts = remote_u32(words + SENSORHAL_STATUS_RESTARTS, order),
        .shows_restarts = words[SENSORHAL_STATUS_SHOWS_RESTARTS] == 1,
        .heard_ns = asked_ns - MILLISECONDS(remote_u32(words + SENSORHAL_STATUS_AGE_MS, order)),
    };
    for (size_t channel = 0; channel < SENSORHAL_CHANNELS; channel++)
        status->setpoint_ages_ms[channel] =
            remote_u32(words + SENSORHAL_STATUS_SETPOINT_AGES + 2 * channel, order);
    return outcome;
}

sensorhal_status remote_read_status(struct turn *turn, struct remote_status *status)
{
    int64_t since_ns = 0;
    sensorhal_status outcome;

    do {
        outcome = read_status_once(turn, status);
    } while (outcome == SENSORHAL_OK && status->link == SENSORHAL_LINK_WAITING &&
             turn->priority != PRIORITY_STOP && turn_outwait_busy(turn, &since_ns));
    return outcome;
}

sensorhal_status remote_check_link(struct turn *turn, sensorhal_link link)
{
    uint16_t words[SENSORHAL_MAP_REASON_SIZE];
    char reason[2 * SENSORHAL_MAP_REASON_SIZE];

    if (link == SENSORHAL_LINK_ONLINE)
        return SENSORHAL_OK;

    const sensorhal_status status =
        remote_fetch(turn, SENSORHAL_MAP_REASON, SENSORHAL_MAP_REASON_SIZE, words);
    if (status != SENSORHAL_OK)
        return status;
    remote_text(reason, sizeof reason, words);

    const sensorhal_status failure =
        link == SENSORHAL_LINK_MISMATCH ? SENSORHAL_E_MISMATCH : SENSORHAL_E_NO_ANSWER;
    return TURN_FAIL(turn, failure, "the gateway says that it is offline%s%s", *reason ? ": " : "",
                     reason);
}

sensorhal_status remote_confirm(struct turn *turn, const struct remote_state *state,
                                struct remote_status *status)
{
    const sensorhal_status outcome = remote_read_status(turn, status);

    if (outcome != SENSORHAL_OK)
        return outcome;
    if (status->revision != state->revision || status->order != state->order)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the gateway's description of it has changed");
    if (status->link == SENSORHAL_LINK_ONLINE && state->back_ns != 0 &&
        status->heard_ns < state->back_ns)
        return TURN_FAIL(turn, SENSORHAL_E_BUSY, "the gateway has not read it since its reset");
    return remote_check_link(turn, status->link);
}

sensorhal_status remote_read_identity(struct turn *turn, sensorhal_identity *identity)
{
    uint16_t words[SENSORHAL_IDENTITY_USED] = {0};
    const sensorhal_status status =
        remote_fetch(turn, SENSORHAL_MAP_IDENTITY, SENSORHAL_IDENTITY_USED, words);

    memset(identity, 0, sizeof *identity);
#define TAKE(field, offset) remote_text(identity->field, sizeof identity->field, words + (offset))
    TAKE(address, SENSORHAL_IDENTITY_ADDRESS);
    TAKE(driver, SENSORHAL_IDENTITY_DRIVER);
    TAKE(model, SENSORHAL_IDENTITY_MODEL);
    TAKE(serial, SENSORHAL_IDENTITY_SERIAL);
    TAKE(firmware, SENSORHAL_IDENTITY_FIRMWARE);
    TAKE(hardware, SENSORHAL_IDENTITY_HARDWARE);
    TAKE(vendor, SENSORHAL_IDENTITY_VENDOR);
    TAKE(description, SENSORHAL_IDENTITY_DESCRIPTION);
#undef TAKE
    return status;
}

void remote_format_origin(char origin[ORIGIN_SIZE], const char *address, const char *port)
{
    char as_in_map[2 * SENSORHAL_MAP_PORT_SIZE];

    text_copy(as_in_map, sizeof as_in_map, port);
    text_format(origin, ORIGIN_SIZE, "%s on %s", address,
                *port ? as_in_map : "a port that it does not name");
}

sensorhal_status remote_read_origin(struct turn *turn, char origin[ORIGIN_SIZE])
{
    uint16_t words[SENSORHAL_MAP_PORT_SIZE];
    char port[2 * SENSORHAL_MAP_PORT_SIZE];
    sensorhal_identity identity;
    sensorhal_status status = remote_read_identity(turn, &identity);

    if (status == SENSORHAL_OK)
        status = remote_fetch(turn, SENSORHAL_MAP_PORT, COUNT_OF(words), words);
    if (status != SENSORHAL_OK)
        return status;
    remote_text(port, sizeof port, words);
    remote_format_origin(origin, identity.address, port);
    return SENSORHAL_OK;
}
