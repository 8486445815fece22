/* Giving a device another address. What counts is who answers there afterwards. */
#include "devices/meerstetter/procedures/address.h"

#include "devices/meerstetter/parameters/access.h"
#include "lib/base/text.h"

#include <string.h>

#define RESTART_LIMIT_NS SECONDS(15)
#define CHECK_NS MILLISECONDS(100)

/* A broadcast is not acknowledged, so it may have to be repeated. */
enum { BROADCASTS = 2 };

struct move {
    struct turn turn;
    int address;
    char peer[16];
    uint32_t type;
    uint32_t serial;
    bool there;
    bool awaits_reset; /* It holds the new address, and still answers at the old. */
};

static sensorhal_status move_init(struct move *move, sensorhal_bus *bus, int address,
                                  sensorhal_error *error)
{
    turn_init(&move->turn, bus, PRIORITY_WRITE, error);
    move->address = address;
    text_format(move->peer, sizeof move->peer, "mecom:%d", address);
    if (address <= MECOM_ADDRESS_ANY || address >= MECOM_ADDRESS_SILENT)
        return FAIL(error, SENSORHAL_E_RANGE, "a device's address is from 1 to 254, not %d",
                    address);
    return SENSORHAL_OK;
}

/* Says whether the device is at the new address, and fails if anything else is. Needs the bus. */
static sensorhal_status look(struct move *move, struct turn *turn, bool *there)
{
    const uint32_t old_address = turn->address;
    const char *const old_peer = turn->peer;
    struct greeting greeting = {0};

    turn_address(turn, (uint32_t)move->address, move->peer);

    sensorhal_status status = mecom_scheme.greet(turn, &greeting);
    /* Stray bytes that do not come again were noise, or a twin's answer at the old address. */
    if (status == SENSORHAL_E_NO_ANSWER && turn->stray && !turn->heard) {
        turn->stray = false;
        status = mecom_scheme.greet(turn, &greeting);
    }
    *there =
        status == SENSORHAL_OK && greeting.type == move->type && greeting.serial == move->serial;
    if (status == SENSORHAL_OK && !*there)
        status = TURN_FAIL(turn, SENSORHAL_E_REFUSED,
                           "the address is taken, by a device of type %u with serial %u",
                           (unsigned)greeting.type, (unsigned)greeting.serial);
    /* Stray bytes may be several devices that answer at once. */
    if (status == SENSORHAL_E_NO_ANSWER && !turn->heard && !turn->stray)
        status = SENSORHAL_OK;
    turn_address(turn, old_address, old_peer);
    return status;
}

static sensorhal_status open_moved(struct move *move, sensorhal_device **moved)
{
    const sensorhal_status status =
        sensorhal_device_open(move->turn.bus, move->peer, moved, move->turn.error);

    if (status != SENSORHAL_OK)
        error_append(move->turn.error, "; the address had been changed");
    return status;
}

static sensorhal_status write_address(struct mecom_session *session, void *context)
{
    struct move *const move = context;
    double held = 0;

    if (!catalog_by_name(&session->edition, "address"))
        return SESSION_FAIL(
            &session->base, SENSORHAL_E_UNSUPPORTED,
            "no table says where a %s keeps its address; set that parameter by its ID",
            session->base.identity.model);
    move->type = session->edition.type;
    text_scan_unsigned(session->base.identity.serial, UINT32_MAX, &move->serial);

    sensorhal_status status = look(move, &session->base.turn, &move->there);
    /* A device that is there may still hold another address for its next start. */
    if (status != SENSORHAL_OK ||
        (move->there && !(catalog_by_name(&session->edition, "address")->flags & AFTER_RESET)))
        return status;
    status = access_set(session, "address", 1, move->address);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED)
        return status;
    device_forget(session->base.device);
    status = look(move, &session->base.turn, &move->there);
    if (status != SENSORHAL_OK || move->there)
        return status == SENSORHAL_OK ? status : turn_doubt(&session->base.turn);
    move->awaits_reset =
        access_get(session, "address", 1, &held) == SENSORHAL_OK && held == move->address;
    if (move->awaits_reset)
        return SENSORHAL_OK;
    (void)SESSION_FAIL(&session->base, SENSORHAL_E_NO_ANSWER,
                       "it does not answer at %s: GPIO pins may add to its address, or it may "
                       "need a save and a reset",
                       move->peer);
    return turn_doubt(&session->base.turn);
}

static sensorhal_status begin_move(struct move *move, struct mecom_session *session, int address,
                                   bool will_save)
{
    sensorhal_status status = move_init(move, sensorhal_device_bus(session->base.device), address,
                                        session->base.turn.error);

    if (status == SENSORHAL_OK)
        status = mecom_session_step(session, write_address, move);
    if (status == SENSORHAL_OK && move->awaits_reset && !will_save)
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNCONFIRMED,
                            "it holds the address %d now, but takes it only after a save and a "
                            "reset, as with \"sensorhal mecom address %d --save --reset\"",
                            address, address);
    return status;
}

sensorhal_status address_write(sensorhal_device *device, int address, bool will_save,
                               sensorhal_device **moved, sensorhal_error *error)
{
    struct move move = {0};
    struct mecom_session session;

    *moved = NULL;
    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    session.needs_commands = "a change of address";

    const sensorhal_status status = begin_move(&move, &session, address, will_save);
    return status == SENSORHAL_OK && move.there ? open_moved(&move, moved) : status;
}

sensorhal_status sensorhal_mecom_set_address(sensorhal_device *device, int address,
                                             sensorhal_device **moved, sensorhal_error *error)
{
    return address_write(device, address, false, moved, error);
}

static sensorhal_status reset_and_look(struct mecom_session *session, void *context)
{
    struct move *const move = context;
    const int64_t end_ns = now_ns() + RESTART_LIMIT_NS;
    sensorhal_status status = interface_reset(&session->base.turn);

    device_forget(session->base.device);
    if (status != SENSORHAL_OK && status != SENSORHAL_E_UNCONFIRMED)
        return status;
    /* What a device says while it starts may be garbled, so only the last look counts. */
    while (!move->there && now_ns() < end_ns && status != SENSORHAL_E_CANCELLED) {
        status = turn_sleep(&session->base.turn, CHECK_NS);
        if (status == SENSORHAL_OK)
            status = look(move, &session->base.turn, &move->there);
    }
    if (status == SENSORHAL_OK && !move->there)
        return SESSION_FAIL(
            &session->base, SENSORHAL_E_TIMEOUT,
            "it has not come to %s after its reset; GPIO pins may add to its address", move->peer);
    return status;
}

sensorhal_status sensorhal_mecom_save_address(sensorhal_device *device, int address, uint32_t flags,
                                              sensorhal_device **moved, sensorhal_error *error)
{
    struct move move = {0};
    struct mecom_session session;

    *moved = NULL;
    if (flags & ~(uint32_t)SENSORHAL_MECOM_ADDRESS_RESET)
        return FAIL(error, SENSORHAL_E_INVALID, "a change of address has no flags 0x%X",
                    (unsigned)flags);
    mecom_session_init(&session, device, PRIORITY_WRITE, error);
    session.needs_commands = "a change of address";

    sensorhal_status status = begin_move(&move, &session, address, true);
    if (status == SENSORHAL_OK && move.there)
        status = open_moved(&move, moved);
    if (status != SENSORHAL_OK)
        return status;
    status = sensorhal_device_act(*moved ? *moved : device, BOARD_CHANNEL, SENSORHAL_SAVE, error);
    if (status != SENSORHAL_OK) {
        error_append(error, "; the address had been changed, but is not known to be in flash");
        sensorhal_device_close(*moved);
        *moved = NULL;
    }
    if (status != SENSORHAL_OK || move.there || !(flags & SENSORHAL_MECOM_ADDRESS_RESET))
        return status;
    status = mecom_session_step(&session, reset_and_look, &move);
    if (status != SENSORHAL_OK)
        error_append(error, "; the address had been saved");
    return status == SENSORHAL_OK ? open_moved(&move, moved) : status;
}

static sensorhal_status broadcast_address(struct move *move)
{
    struct turn *const turn = &move->turn;
    bool there = false;
    sensorhal_status status = look(move, turn, &there);

    for (int i = 0; i < BROADCASTS && status == SENSORHAL_OK && !there; i++) {
        status = mecom_assign_address(turn, move->type, move->serial, (uint8_t)move->address);
        if (status == SENSORHAL_OK && look(move, turn, &there) != SENSORHAL_OK)
            return turn_doubt(turn);
    }
    if (status == SENSORHAL_OK && !there)
        return TURN_FAIL(turn, SENSORHAL_E_NO_ANSWER,
                         "no device of type %u with serial %u has come to %s; check both numbers "
                         "and the baud rate, and note that only TEC controllers can be called so",
                         (unsigned)move->type, (unsigned)move->serial, move->peer);
    return status;
}

sensorhal_status sensorhal_mecom_assign_address(sensorhal_bus *bus, int32_t type, int32_t serial,
                                                int address, sensorhal_device **moved,
                                                sensorhal_error *error)
{
    struct move move = {.type = (uint32_t)type, .serial = (uint32_t)serial};
    sensorhal_status status = move_init(&move, bus, address, error);

    *moved = NULL;
    /* To a device, 0 means any: a whole line would get the one address. */
    if (status == SENSORHAL_OK && (type <= 0 || serial <= 0))
        status = FAIL(error, SENSORHAL_E_INVALID, "type and serial number must be above 0");
    if (status == SENSORHAL_OK)
        status = mecom_take_bus(&move.turn, MECOM_ADDRESS_SILENT, NULL);
    if (status != SENSORHAL_OK)
        return status;
    status = broadcast_address(&move);
    turn_release(&move.turn);
    return status == SENSORHAL_OK ? open_moved(&move, moved) : status;
}
