/* The SDO requests of a command that has borrowed a CAN port. */
#include "protocols/canopen/forward.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "protocols/canopen/client.h"
#include "protocols/canopen/codes.h"

uint8_t canopen_read_request(const uint8_t *bytes, size_t size, struct sdo *request)
{
    struct can_message message;

    return size >= CAN_TEXT_MAX && bytes[CAN_TEXT_MAX - 1] == '\r' &&
                   can_parse(bytes, CAN_TEXT_MAX - 1, &message) &&
                   canopen_function_of(&message) == CANOPEN_SDO_REQUEST &&
                   sdo_decode(&message, request)
               ? canopen_node_of(&message)
               : 0;
}

/* A borrower's request comes whole, so none is looked for within a stream of other bytes. */
bool canopen_find_request(const uint8_t *bytes, size_t size, size_t *used,
                          struct frame_facts *facts)
{
    struct sdo request;
    const uint8_t node = canopen_read_request(bytes, size, &request);

    *used = node != 0 ? CAN_TEXT_MAX : size;
    if (node == 0)
        return false;
    *facts = (struct frame_facts){
        .address = node,
        .kind = request.kind == SDO_UPLOAD ? SENSORHAL_FRAME_READ : SENSORHAL_FRAME_CHANGE,
        .objection = canopen_objection(&request),
        .is_answered = true,
        .wire_bytes = CANOPEN_EXCHANGE_BYTES,
        .slow_ns = request.object.index == INDEX_STORE ? MILLISECONDS(CANOPEN_STORE_MS) : 0,
    };
    if (facts->objection)
        facts->kind = SENSORHAL_FRAME_BARRED;
    text_format(facts->text, sizeof facts->text, "0x%04X:%u", request.object.index,
                request.object.subindex);
    if (request.kind == SDO_DOWNLOAD)
        text_append(facts->text, sizeof facts->text, " = 0x%08X", (unsigned)request.value);
    return true;
}

bool canopen_reaches(uint32_t address, uint32_t device)
{
    return address == device;
}

/* A borrower hears only its answers. So its request is for the node that last told it who it is. */
static sensorhal_status relay(struct turn *turn, const struct sdo *sdo, struct can_message *message)
{
    struct canopen_node *node = NULL;
    sensorhal_status status = canopen_look(turn, &node);

    if (status == SENSORHAL_OK && sdo->kind == SDO_DOWNLOAD)
        status = canopen_await_rival(turn, node->told_ns);
    if (status != SENSORHAL_OK)
        return status;
    if (node->told_ns == 0 && (sdo->kind == SDO_DOWNLOAD || sdo->object.index >= INDEX_FIRST_OWN))
        return canopen_restarted(turn);
    /* A stop must reach a silent node, so it waits for no marker. Its borrower reads it back. */
    if (sdo->kind == SDO_DOWNLOAD && turn->priority == PRIORITY_STOP)
        turn->trust = TRUST_UNVERIFIED;
    status = canopen_call(turn, sdo, sdo->kind == SDO_UPLOAD ? EFFECT_NONE : EFFECT_ONCE, message);
    if (status == SENSORHAL_OK &&
        canopen_same_object(sdo->object, (struct canopen_object){INDEX_IDENTITY, SUBINDEX_PRODUCT}))
        node->told_ns = now_ns();
    return status;
}

sensorhal_status canopen_forward(struct turn *turn, const uint8_t *request, size_t size,
                                 uint8_t *answer, size_t *answer_size)
{
    struct can_message message = {0};
    struct sdo sdo = {0};

    canopen_read_request(request, size, &sdo);

    const sensorhal_status status = relay(turn, &sdo, &message);
    *answer_size = message.size != 0 ? can_format(&message, answer) : 0;
    return status;
}

size_t canopen_refuse(const uint8_t *request, size_t size, sensorhal_status reason, uint8_t *answer)
{
    struct sdo sdo = {0};
    const uint8_t node = canopen_read_request(request, size, &sdo);
    const bool is_barred = reason == SENSORHAL_E_READ_ONLY || reason == SENSORHAL_E_UNSUPPORTED;
    const struct can_message boot_up = {CANOPEN_HEARTBEAT + node, 1, {CANOPEN_BOOT_UP}};
    const struct can_message refusal =
        sdo_encode_abort(node, sdo.object, is_barred ? ABORT_ACCESS : ABORT_GENERAL);

    /* It has the borrower identify the node again. To a change it would mean "outcome unknown". */
    return can_format(
        reason == SENSORHAL_E_MISMATCH && sdo.kind == SDO_UPLOAD ? &boot_up : &refusal, answer);
}
