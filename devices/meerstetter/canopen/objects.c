/* A Meerstetter device's parameters as CANopen objects. */
#include "devices/meerstetter/canopen/objects.h"

#include "devices/meerstetter/driver/scheme.h"
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "protocols/canopen/client.h"
#include "protocols/canopen/codes.h"
#include "protocols/canopen/port.h"

#include <string.h>

enum { VALUE_SIZE = 4, INDEX_RESET = 0x200B /* On every family. */ };

const struct dictionary *dictionary_of(const struct canopen_node *node)
{
    return (const struct dictionary *)node->product;
}

static sensorhal_status refuse(struct turn *turn, sensorhal_status status, enum mecom_error code)
{
    turn->error->device_code = (int32_t)code;
    return status;
}

/* An abort that MeCom has a number for gets that. Its own stays in the message. */
static sensorhal_status renumber(struct turn *turn, sensorhal_status status)
{
    if (!turn_refused(turn, status))
        return status;
    if (status == SENSORHAL_E_NOT_FOUND)
        return refuse(turn, status,
                      turn->error->device_code == ABORT_NO_OBJECT ? MECOM_NO_PARAMETER
                                                                  : MECOM_NO_INSTANCE);
    if (status == SENSORHAL_E_READ_ONLY || status == SENSORHAL_E_RANGE)
        return refuse(turn, status,
                      status == SENSORHAL_E_RANGE ? MECOM_OUT_OF_RANGE : MECOM_READ_ONLY);
    return status;
}

static sensorhal_status read_identity(struct turn *turn, uint32_t *vendor, uint32_t *product)
{
    const sensorhal_status status = canopen_upload(
        turn, (struct canopen_object){INDEX_IDENTITY, SUBINDEX_VENDOR}, VALUE_SIZE, vendor);

    if (status != SENSORHAL_OK)
        return status;
    if (*vendor != MEERSTETTER_VENDOR)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                         "this node is not Meerstetter's: its vendor ID is 0x%X",
                         (unsigned)*vendor);
    return canopen_upload(turn, (struct canopen_object){INDEX_IDENTITY, SUBINDEX_PRODUCT},
                          VALUE_SIZE, product);
}

static sensorhal_status identify(struct turn *turn, char *text, size_t size)
{
    struct canopen_node *node = NULL;
    uint32_t vendor = 0;
    uint32_t product = 0;
    sensorhal_status status = canopen_look(turn, &node);

    if (status != SENSORHAL_OK)
        return status;

    const uint32_t boots = node->boots;
    status = read_identity(turn, &vendor, &product);
    if (status != SENSORHAL_OK)
        return status;

    const struct dictionary *const dictionary = dictionary_find(vendor, product);
    node->product = dictionary && node->boots == boots ? &dictionary->product : NULL;
    if (!dictionary)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                         "the objects of Meerstetter's product 0x%X are not known here; use the "
                         "device's serial port",
                         (unsigned)product);
    node->identified_ns = now_ns();
    memset(node->signs, 0, sizeof node->signs);
    node->emergencies.product = &dictionary->product;
    text_format(text, size, "%s, CANopen product 0x%X", dictionary->words, (unsigned)product);
    return SENSORHAL_OK;
}

static sensorhal_status find_object(struct turn *turn, uint16_t id,
                                    const struct mecom_object **object)
{
    struct canopen_node *node = NULL;
    const sensorhal_status status = canopen_look(turn, &node);

    if (status != SENSORHAL_OK)
        return status;
    if (!dictionary_of(node))
        return canopen_restarted(turn);
    *object = dictionary_object(dictionary_of(node), id);
    if (*object)
        return SENSORHAL_OK;
    return refuse(turn,
                  TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED,
                            "no CANopen object is known for parameter %u; use the device's serial "
                            "port",
                            id),
                  MECOM_NO_PARAMETER);
}

/* A value does not show its type, so one that is asked for as another is not given. */
static sensorhal_status locate(struct turn *turn, struct mecom_parameter parameter,
                               struct canopen_object *place)
{
    const struct mecom_object *object = NULL;
    const sensorhal_status status = find_object(turn, parameter.id, &object);

    if (status != SENSORHAL_OK || !object)
        return status;
    *place = (struct canopen_object){object->index, parameter.instance};
    if (object->type == (enum mecom_type)parameter.type && parameter.instance != 0)
        return SENSORHAL_OK;
    return refuse(turn,
                  TURN_FAIL(turn, SENSORHAL_E_REFUSED,
                            "parameter %u:%u is no such value over CANopen", parameter.id,
                            parameter.instance),
                  MECOM_PARAMETER_FAILURE);
}

/* A boot-up can be lost. Then these show that the node's identity may no longer hold. */
static sensorhal_status check_sign(struct turn *turn, uint16_t id, struct node_sign read,
                                   sensorhal_status status)
{
    static const uint16_t ids[CANOPEN_SIGNS] = {ID_DEVICE_TYPE, ID_SERIAL_NUMBER, ID_STARTUP_VALUE};
    struct canopen_node *const node = &canopen_network_of(&turn->bus->port)->nodes[turn->address];

    for (size_t i = 0; i < CANOPEN_SIGNS && read.object.subindex == 1; i++) {
        struct node_sign *const sign = &node->signs[i];

        if (ids[i] != id)
            continue;
        if (sign->object.index != 0 && (status == SENSORHAL_OK ? read.value != sign->value
                                                               : status == SENSORHAL_E_NOT_FOUND)) {
            network_forget_node(node);
            return canopen_restarted(turn);
        }
        if (status == SENSORHAL_OK)
            *sign = read;
    }
    return status;
}

static sensorhal_status read_value(struct turn *turn, struct mecom_parameter parameter,
                                   uint64_t *bits)
{
    struct canopen_object place = {0};
    uint32_t value = 0;
    sensorhal_status status = locate(turn, parameter, &place);

    if (status != SENSORHAL_OK)
        return status;
    status = renumber(turn, canopen_upload(turn, place, VALUE_SIZE, &value));
    status = check_sign(turn, parameter.id, (struct node_sign){place, value}, status);
    if (status == SENSORHAL_OK)
        *bits = value;
    return status;
}

/* The device tells how many instances there are, but no limits. */
static sensorhal_status read_meta(struct turn *turn, struct mecom_parameter parameter,
                                  struct mecom_meta *meta)
{
    const struct mecom_object *object = NULL;
    uint32_t instances = 0;
    sensorhal_status status = find_object(turn, parameter.id, &object);

    *meta = (struct mecom_meta){.readable = true, .elements = 1};
    if (status != SENSORHAL_OK || !object)
        return status;
    meta->type = object->type;
    meta->writable = object->access == OBJECT_RW;
    status = renumber(
        turn, canopen_upload(turn, (struct canopen_object){object->index, 0}, 1, &instances));
    meta->complete = status == SENSORHAL_OK;
    meta->instances = (uint8_t)instances;
    if (status != SENSORHAL_OK || parameter.instance <= instances)
        return status;
    return refuse(turn,
                  TURN_FAIL(turn, SENSORHAL_E_NOT_FOUND,
                            "the device has no such instance of the parameter, only %u",
                            (unsigned)instances),
                  MECOM_NO_INSTANCE);
}

static struct interface_facts facts(const struct turn *turn)
{
    const struct canopen_node *const node = canopen_known(turn);
    const struct dictionary *const dictionary = node ? dictionary_of(node) : NULL;
    const bool unestablished =
        dictionary && (node->version < dictionary->since || node->version >= dictionary->before);

    return (struct interface_facts){
        .lacks_commands = true,
        .hears_restarts = canopen_is_listening(turn),
        .restarts = node ? node->boots : 0,
        .edition = dictionary && !unestablished ? dictionary->edition : NULL,
        .dictionary = dictionary,
        .unestablished = unestablished,
    };
}

static sensorhal_status check_established(struct turn *turn)
{
    if (facts(turn).unestablished && turn->priority != PRIORITY_STOP && !turn->only_switches_off)
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, UNESTABLISHED);
    return SENSORHAL_OK;
}

void objects_note_reset(struct turn *turn, uint16_t index, sensorhal_status outcome)
{
    if (index == INDEX_RESET && (outcome == SENSORHAL_OK || outcome == SENSORHAL_E_UNCONFIRMED))
        turn->set_going = SENSORHAL_RESET;
}

static sensorhal_status await_rival(struct turn *turn)
{
    const struct canopen_node *const node = canopen_known(turn);

    return node ? canopen_await_rival(turn, node->identified_ns) : SENSORHAL_OK;
}

static sensorhal_status write_value(struct turn *turn, struct mecom_parameter parameter,
                                    uint64_t bits, enum effect effect)
{
    struct canopen_object place = {0};
    sensorhal_status status = await_rival(turn);

    if (status == SENSORHAL_OK)
        status = locate(turn, parameter, &place);
    if (status == SENSORHAL_OK)
        status = check_established(turn);
    if (status != SENSORHAL_OK)
        return status;
    status = renumber(turn, canopen_download(turn, place, (uint32_t)bits, effect));
    objects_note_reset(turn, place.index, status);
    return status;
}

static sensorhal_status save(struct turn *turn)
{
    const struct mecom_object *any = NULL;
    sensorhal_status status = await_rival(turn);

    if (status == SENSORHAL_OK)
        status = find_object(turn, ID_DEVICE_TYPE, &any);
    if (status == SENSORHAL_OK)
        status = check_established(turn);
    return status == SENSORHAL_OK ? renumber(turn, canopen_store(turn)) : status;
}

static sensorhal_status reset(struct turn *turn)
{
    return write_value(turn, (struct mecom_parameter){ID_RESET, 1, MECOM_INT32}, 1, EFFECT_ONCE);
}

const struct mecom_interface canopen_interface = {
    identify, read_value, read_meta, write_value, save, reset, facts,
};
