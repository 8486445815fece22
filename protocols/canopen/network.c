/* What has been heard of each node on a CAN bus, and whose answer an SDO answer is. */
#include "protocols/canopen/network.h"

#include "lib/base/clock.h"

/* What we may use ahead of our share. With it, no second has more than a quarter. */
#define ADVANCE_NS MILLISECONDS(250)

/* A flood of stops must not slow the polls for hours. */
#define DEBT_MAX_NS SECONDS(30)

/* A master that was there this recently may have made a request that we have missed. */
#define OTHER_MASTER_NS SECONDS(10)

void network_forget_node(struct canopen_node *node)
{
    node->product = NULL;
    node->told_ns = 0;
}

void network_forget(struct canopen_network *network)
{
    for (size_t i = 0; i <= CANOPEN_NODE_MAX; i++)
        network_forget_node(&network->nodes[i]);
}

static bool is_rival(const struct sdo *other, const struct sdo *own)
{
    return other->kind != SDO_OTHER && canopen_same_object(other->object, own->object);
}

bool network_needs_marker(const struct canopen_node *node, const struct sdo *request)
{
    return node->unanswered > 0 || node->doubt_ns != 0 || sdo_answers(&node->latest, request) ||
           (node->other.is_open && is_rival(&node->other.sdo, request));
}

static void count_rival(struct own_request *own, const struct sdo *other)
{
    if (is_rival(other, &own->sdo)) {
        own->rivals[other->kind]++;
        own->rivals[SDO_ABORT]++;
    }
}

static int64_t price_ns(const struct canopen_network *network)
{
    return SECONDS(2 * CAN_MESSAGE_BITS * CAN_SHARE_DIVISOR) / network->bitrate;
}

/* What stops have overdrawn is paid off at half speed. A pause would starve the watchdogs. */
int64_t network_room_ns(const struct canopen_network *network)
{
    return shorter(network->paid_ns + price_ns(network) - ADVANCE_NS,
                   network->sent_ns + 2 * price_ns(network));
}

bool network_note_sent(struct canopen_network *network, uint8_t id, const struct sdo *request)
{
    struct canopen_node *const node = &network->nodes[id];
    struct own_request *const own = &node->own;

    if (node->boots != node->boots_expected)
        return false;
    if (!own->is_open || !sdo_answers(request, &own->sdo)) {
        *own = (struct own_request){*request, .is_open = true, .sent_ns = now_ns()};
        if (node->other.is_open)
            count_rival(own, &node->other.sdo);
    }
    node->unanswered++;
    network->sent_ns = now_ns();
    network->paid_ns = shorter(longer(network->paid_ns, network->sent_ns) + price_ns(network),
                               network->sent_ns + DEBT_MAX_NS);
    return true;
}

static void hear_request(struct canopen_node *node, const struct sdo *request)
{
    if (node->other.is_open && request->kind != SDO_OTHER)
        node->doubt_ns = now_ns();
    node->other = (struct other_request){*request, request->kind != SDO_ABORT, now_ns()};
    if (node->own.is_open && request->kind != SDO_ABORT)
        count_rival(&node->own, request);
}

/* Whoever has asked, the answer shows when it is another kind of node, or two of different kinds.
 */
static void hear_identity(struct canopen_node *node, const struct sdo *answer)
{
    const uint8_t subindex = answer->object.subindex;

    if (answer->kind != SDO_UPLOAD || answer->object.index != INDEX_IDENTITY ||
        subindex < SUBINDEX_VENDOR || subindex > SUBINDEX_PRODUCT)
        return;
    if (node->identity[subindex] == answer->value)
        return;
    if (node->identity[subindex] != 0)
        node->contested_ns = now_ns();
    network_forget_node(node);
    node->identity[subindex] = answer->value;
}

/* That is a second node's answer, whoever has asked. */
static bool contradicts_sign(const struct canopen_node *node, const struct sdo *answer)
{
    for (size_t i = 0; node->product && answer->kind == SDO_UPLOAD && i < CANOPEN_SIGNS; i++) {
        if (canopen_same_object(node->signs[i].object, answer->object))
            return node->signs[i].value != answer->value;
    }
    return false;
}

/* A longer transfer stays open, since only a pause shows that it has ended. */
static void hear_others_answer(struct other_request *other, const struct sdo *answer)
{
    if (!other->is_open || other->sdo.kind == SDO_OTHER || !sdo_answers(answer, &other->sdo))
        return;
    if (answer->kind != SDO_ABORT && (answer->goes_on || other->sdo.goes_on))
        other->sdo.kind = SDO_OTHER;
    else
        other->is_open = false;
}

/* What was asked before our request has now been answered, or never will be. */
static void close_own(struct canopen_node *node, const struct sdo *answer)
{
    struct own_request *const own = &node->own;

    own->is_open = false;
    node->is_stopped = false;
    node->latest = *answer;
    node->unanswered -= node->unanswered > 0;
    if (node->other.heard_ns < own->sent_ns)
        node->other.is_open = false;
    if (own->rivals[SDO_ABORT] > 0)
        node->doubt_ns = now_ns();
    else if (node->doubt_ns < own->sent_ns)
        node->doubt_ns = 0;
}

/*
 * Once more answers of a kind have come than other masters can have caused, one of them was ours.
 * The last is taken, since it is no older than that one.
 */
static bool hear_answer(struct canopen_node *node, const struct sdo *answer)
{
    struct own_request *const own = &node->own;

    hear_identity(node, answer);
    hear_others_answer(&node->other, answer);
    if (!own->is_open || !sdo_answers(answer, &own->sdo))
        return node->other.heard_ns == 0 || now_ns() > node->other.heard_ns + OTHER_MASTER_NS ||
               contradicts_sign(node, answer);
    if (++own->answers[answer->kind] <= own->rivals[answer->kind])
        return false;
    close_own(node, answer);
    return true;
}

static bool hear_heartbeat(struct canopen_node *node, const struct can_message *message)
{
    enum { TOGGLE = 0x80 };
    const bool was_awaited = node->own.is_open;

    node->is_stopped = message->size == 1 && (message->data[0] & ~TOGGLE) == CANOPEN_STOPPED;
    if (!canopen_is_boot_up(message))
        return false;
    node->boots++;
    node->contested_ns = now_ns(); /* It may be that of a second node. */
    network_forget_node(node);
    node->own.is_open = false;
    return was_awaited;
}

bool network_hear(struct canopen_network *network, const struct can_message *message)
{
    struct canopen_node *const node = &network->nodes[canopen_node_of(message)];
    const enum canopen_function function = canopen_function_of(message);
    struct sdo sdo;

    if (function == CANOPEN_HEARTBEAT)
        return hear_heartbeat(node, message);
    if (function == CANOPEN_EMERGENCY)
        emergencies_hear(&node->emergencies, message);
    if (!sdo_decode(message, &sdo))
        return false;
    if (function == CANOPEN_SDO_ANSWER)
        return hear_answer(node, &sdo);
    hear_request(node, &sdo);
    return false;
}
