/* SDO transfers on a bus. */
#include "protocols/canopen/client.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "protocols/canopen/codes.h"
#include "protocols/canopen/port.h"

/* How long another master's transfer may pause before it counts as over. */
#define OTHERS_PAUSE_NS MILLISECONDS(20)
#define LOOK_NS MILLISECONDS(1)
#define LOOK_FOR_STOP_NS MILLISECONDS(10)
#define HURRY_NS SECONDS(5)

/* How long a boot-up or another identity is a sign of two nodes, and the wait for the slower. */
#define CONTESTED_NS SECONDS(1)
#define SLOWEST_RIVAL_NS MILLISECONDS(200)

enum { STORE_ALL = 1, STORE_SIGNATURE = 0x65766173 /* "save" */ };

/*
 * A marker is a request whose answer only shows that all earlier ones have passed. An abort does
 * that too. They are taken in turn, so that the late answer to one does not pass for the next.
 */
static const struct canopen_object markers[] = {
    {0x1000, 0}, {0x1001, 0}, {0x1018, 0}, {0x1018, 3},
    {0x1005, 0}, {0x1014, 0}, {0x1015, 0}, {0x1017, 0},
};

struct pairing {
    uint8_t node;
    const struct sdo *request;
    struct can_message *answer;
};

bool canopen_is_port(const struct turn *turn)
{
    return turn->bus->port.transport->can != NULL;
}

bool canopen_is_listening(const struct turn *turn)
{
    const struct port *const port = &turn->bus->port;

    return canopen_is_port(turn) && port->descriptor >= 0 && port->via == port->transport;
}

const struct canopen_node *canopen_known(const struct turn *turn)
{
    const struct canopen_network *const network = turn->bus->port.memory;

    return network ? &network->nodes[turn->address] : NULL;
}

sensorhal_status canopen_look(struct turn *turn, struct canopen_node **node)
{
    struct canopen_network *const network = canopen_network_of(&turn->bus->port);

    if (!network)
        return FAIL_MEMORY(turn->error);
    *node = &network->nodes[turn->address];
    return canopen_is_listening(turn) ? turn_check_hang_up(turn) : SENSORHAL_OK;
}

static uint32_t key_of(uint8_t node, struct canopen_object object)
{
    return (uint32_t)node << 24 | (uint32_t)object.index << 8 | object.subindex;
}

bool canopen_overhear(const uint8_t *bytes, size_t size, size_t *used, struct overheard *answer)
{
    struct can_message message;
    struct sdo sdo;
    size_t start;
    size_t end;

    for (*used = 0; canopen_find(bytes + *used, size - *used, &start, &end, &message);) {
        *used += end;
        if (sdo_decode(&message, &sdo) && sdo.kind == SDO_UPLOAD) {
            *answer = (struct overheard){key_of(canopen_node_of(&message), sdo.object), sdo.value};
            return true;
        }
    }
    *used += end;
    return false;
}

static enum finding find_answer(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                                void *context)
{
    const struct pairing *const pairing = context;
    struct can_message message;
    struct sdo answer;

    if (!canopen_find(bytes, size, start, end, &message))
        return FOUND_NOTHING;
    if (canopen_node_of(&message) != pairing->node ||
        !(canopen_is_boot_up(&message) ||
          (sdo_decode(&message, &answer) && sdo_answers(&answer, pairing->request))))
        return FOUND_OTHER_FRAME;
    *pairing->answer = message;
    return FOUND_ANSWER;
}

sensorhal_status canopen_restarted(struct turn *turn)
{
    return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "the device has restarted or been replaced");
}

static sensorhal_status judge(struct turn *turn, const struct can_message *message)
{
    sensorhal_status status;
    struct sdo answer;

    if (!sdo_decode(message, &answer))
        return canopen_restarted(turn);
    if (answer.kind != SDO_ABORT)
        return SENSORHAL_OK;

    const char *const words = sdo_abort_words(answer.value, &status);
    (void)TURN_FAIL(turn, status, "the device %s (0x%04X:%u, SDO abort 0x%08X)", words,
                    answer.object.index, answer.object.subindex, (unsigned)answer.value);
    turn->error->device_code =
        answer.value != 0 && answer.value <= INT32_MAX ? (int32_t)answer.value : ABORT_GENERAL;
    if ((answer.value == ABORT_GENERAL || answer.value == ABORT_ACCESS) &&
        !canopen_is_listening(turn))
        turn_hint_at_gateway(turn);
    return status;
}

/* The bus's timeout is reckoned for a serial line. */
static int64_t leeway_ns(const struct turn *turn, const struct sdo *request)
{
    const struct canopen_network *const network = turn->bus->port.memory;

    return (canopen_is_listening(turn) ? SECONDS(2 * CAN_MESSAGE_BITS) / network->bitrate : 0) +
           (request->object.index == INDEX_STORE ? MILLISECONDS(CANOPEN_STORE_MS) : 0);
}

static void add_causes(struct turn *turn, const struct canopen_node *node, sensorhal_status status)
{
    struct canopen_network *const network = turn->bus->port.memory;

    if (status == SENSORHAL_E_NO_ANSWER && node->is_stopped)
        (void)TURN_FAIL(turn, status,
                        "no answer; its last heartbeat had the NMT state \"stopped\", which "
                        "only the network's master can end");
    /* CAN has no noise: all that is stray is an answer, and mostly one that has come too late. */
    else if (status == SENSORHAL_E_NO_ANSWER && turn->stray && canopen_is_listening(turn) &&
             turn->bus->port.remark[0] == '\0')
        (void)TURN_FAIL(turn, status,
                        "no answer in time, only answers to other requests; a node may need a "
                        "longer timeout");
    if (network->holds_change)
        error_append(turn->error,
                     "; the port still holds it, and sends it once a node takes messages again, "
                     "unless the interface is taken down or the adapter unplugged");
    network->holds_change = false;
}

static sensorhal_status transact(struct turn *turn, struct canopen_node *node,
                                 const struct sdo *request, enum effect effect,
                                 struct can_message *answer)
{
    const struct can_message message = sdo_encode_request((uint8_t)turn->address, request);
    struct pairing pairing = {(uint8_t)turn->address, request, answer};
    uint8_t text[CAN_TEXT_MAX];
    struct transaction transaction = {
        .request = text,
        .request_size = can_format(&message, text),
        .answer_size = CAN_TEXT_MAX,
        .leeway_ns = leeway_ns(turn, request),
        .effect = effect,
        .is_text = true,
        .find = find_answer,
        .context = &pairing,
        .overhear = request->kind == SDO_UPLOAD ? canopen_overhear : NULL,
        .key = key_of(pairing.node, request->object),
    };

    node->own.is_open = false;

    sensorhal_status status = turn_transact(turn, &transaction);
    if (status != SENSORHAL_OK) {
        add_causes(turn, node, status);
        return status;
    }
    status = judge(turn, answer);
    if (status == SENSORHAL_E_MISMATCH)
        network_forget_node(node);
    if (status != SENSORHAL_OK &&
        (transaction.in_doubt || (effect != EFFECT_NONE && status == SENSORHAL_E_MISMATCH)))
        return turn_doubt(turn);
    return status;
}

/* A stop that has been asked for waits for the poll in flight, so that hurries too. */
static bool must_hurry(const struct turn *turn)
{
    struct canopen_network *const network = turn->bus->port.memory;
    const unsigned stops = atomic_load(&turn->bus->stops);

    if (turn->priority == PRIORITY_STOP)
        network->hurry_ns = 0;
    else if (stops > network->stops)
        network->hurry_ns = now_ns() + HURRY_NS;
    network->stops = stops;
    return turn->priority == PRIORITY_STOP || now_ns() < network->hurry_ns;
}

static bool is_in_use(const struct turn *turn, const struct canopen_node *node)
{
    return node->other.is_open &&
           now_ns() < node->other.heard_ns + OTHERS_PAUSE_NS + leeway_ns(turn, &node->other.sdo);
}

/* Keeps to our share of the bus, and lets another master finish. */
static sensorhal_status await_room(struct turn *turn, const struct canopen_node *node)
{
    if (!canopen_is_listening(turn))
        return SENSORHAL_OK;

    const int64_t room_ns = network_room_ns(turn->bus->port.memory);
    const int64_t end_ns = longer(room_ns, now_ns()) + turn_timeout_ns(turn);
    sensorhal_status status = SENSORHAL_OK;

    while (status == SENSORHAL_OK && !must_hurry(turn) && now_ns() < room_ns)
        status = turn_listen(turn, shorter(room_ns, now_ns() + LOOK_FOR_STOP_NS));
    while (status == SENSORHAL_OK && !must_hurry(turn) && is_in_use(turn, node) &&
           now_ns() < end_ns)
        status = turn_listen(turn, now_ns() + LOOK_NS);
    return status;
}

static sensorhal_status pass_marker(struct turn *turn, struct canopen_node *node)
{
    const struct sdo marker = {SDO_UPLOAD, .object = markers[node->markers++ % COUNT_OF(markers)]};
    struct can_message answer;
    const sensorhal_status status = transact(turn, node, &marker, EFFECT_NONE, &answer);

    if (status != SENSORHAL_OK && turn->error->device_code == 0)
        return status;
    node->unanswered = 0;
    return SENSORHAL_OK;
}

/* What has come in before the call is the caller's to have looked at. */
static sensorhal_status begin(struct turn *turn, struct canopen_node **node)
{
    struct canopen_network *const network = canopen_network_of(&turn->bus->port);

    if (!network)
        return FAIL_MEMORY(turn->error);
    network->nodes[turn->address].boots_expected = network->nodes[turn->address].boots;
    return canopen_look(turn, node);
}

sensorhal_status canopen_ping(struct turn *turn)
{
    struct canopen_node *node = NULL;
    sensorhal_status status = begin(turn, &node);

    if (status == SENSORHAL_OK)
        status = await_room(turn, node);
    return status == SENSORHAL_OK ? pass_marker(turn, node) : status;
}

sensorhal_status canopen_await_rival(struct turn *turn, int64_t answered_ns)
{
    const struct canopen_node *const node = canopen_known(turn);
    const bool is_contested =
        node->contested_ns != 0 && answered_ns < node->contested_ns + CONTESTED_NS;

    return turn->trust == TRUST_SHARED || is_contested
               ? turn_listen(turn, answered_ns + shorter(turn_timeout_ns(turn), SLOWEST_RIVAL_NS))
               : SENSORHAL_OK;
}

const char *canopen_objection(const struct sdo *request)
{
    if (request->kind == SDO_UPLOAD)
        return NULL;
    if (request->kind != SDO_DOWNLOAD || request->size != sizeof request->value)
        return "it is neither a read nor a write of four bytes";
    if (request->object.index < INDEX_FIRST_OWN && request->object.index != INDEX_STORE)
        return "it would change the node's part in the network";
    return NULL;
}

/* Doubt never holds a stop back, and the answer to one that is sent in doubt proves nothing. */
static sensorhal_status call_once(struct turn *turn, struct canopen_node *node,
                                  const struct sdo *request, enum effect effect,
                                  struct can_message *answer)
{
    sensorhal_status status = await_room(turn, node);

    if (status == SENSORHAL_OK && canopen_is_listening(turn) && turn->trust != TRUST_UNVERIFIED &&
        network_needs_marker(node, request)) {
        status = pass_marker(turn, node);
        if (status == SENSORHAL_OK)
            status = await_room(turn, node);
    }
    if (status != SENSORHAL_OK)
        return status;
    if (node->boots != node->boots_expected)
        return canopen_restarted(turn);
    return transact(turn, node, request, effect, answer);
}

sensorhal_status canopen_call(struct turn *turn, const struct sdo *request, enum effect effect,
                              struct can_message *answer)
{
    struct canopen_node *node = NULL;
    int64_t busy_since_ns = 0;

    *answer = (struct can_message){0};
    if (canopen_objection(request))
        return TURN_FAIL(turn, SENSORHAL_E_UNSUPPORTED, "not sent: %s", canopen_objection(request));

    sensorhal_status status = begin(turn, &node);
    if (status != SENSORHAL_OK)
        return status;
    do {
        *answer = (struct can_message){0};
        status = call_once(turn, node, request, effect, answer);
    } while (status == SENSORHAL_E_BUSY && answer->size != 0 &&
             turn_outwait_busy(turn, &busy_since_ns));
    if (request->kind == SDO_DOWNLOAD && request->object.index == INDEX_STORE &&
        (status == SENSORHAL_OK || status == SENSORHAL_E_UNCONFIRMED))
        turn->set_going = SENSORHAL_SAVE;
    return status;
}

sensorhal_status canopen_upload(struct turn *turn, struct canopen_object object, uint8_t size,
                                uint32_t *value)
{
    struct can_message message;
    struct sdo answer;
    const sensorhal_status status =
        canopen_call(turn, &(struct sdo){SDO_UPLOAD, .object = object}, EFFECT_NONE, &message);

    if (status != SENSORHAL_OK)
        return status;
    if (!sdo_decode(&message, &answer) || answer.goes_on ||
        (answer.size != 0 && answer.size < size))
        return TURN_FAIL(turn, SENSORHAL_E_PROTOCOL, "object 0x%04X:%u is no value of %u bytes",
                         object.index, object.subindex, size);
    *value = answer.value & UINT32_MAX >> 8 * (sizeof *value - size);
    return SENSORHAL_OK;
}

sensorhal_status canopen_download(struct turn *turn, struct canopen_object object, uint32_t value,
                                  enum effect effect)
{
    const struct sdo request = {SDO_DOWNLOAD, object, .size = sizeof value, .value = value};
    struct can_message answer;

    return canopen_call(turn, &request, effect, &answer);
}

sensorhal_status canopen_store(struct turn *turn)
{
    return canopen_download(turn, (struct canopen_object){INDEX_STORE, STORE_ALL}, STORE_SIGNATURE,
                            EFFECT_ONCE);
}
