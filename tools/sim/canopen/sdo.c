/* A simulated node's SDO server. No object has more than four bytes, so all is expedited. */
#include "tools/sim/canopen/sdo.h"

#include "tools/sim/canopen/communication.h"
#include "tools/sim/mecom/access.h"
#include "tools/sim/mecom/store.h"

struct transfer {
    struct sim_node *node;
    uint8_t command;
    uint16_t index;
    uint8_t subindex;
    uint32_t data;
    enum sdo_abort lookup; /* Why there is no entry. */
    struct node_entry entry;
};

static enum sdo_abort find_parameter(struct transfer *transfer)
{
    const struct mecom_device *const device = &transfer->node->device;
    uint16_t id;
    const struct index_run *const run =
        sim_index_find(transfer->node->product, transfer->index, &id);
    struct slot *slot;

    if (!run || store_find(device, id, 1, &slot) != ACCEPTED)
        return ABORT_NO_OBJECT;

    const uint8_t instances = run->instances ? run->instances : store_instances(device, slot->row);
    if (transfer->subindex == 0) {
        transfer->entry = (struct node_entry){.size = 1, .value = instances};
        return SDO_DONE;
    }
    if (transfer->subindex > instances ||
        store_find(device, id, transfer->subindex, &slot) != ACCEPTED)
        return ABORT_NO_SUBINDEX;
    transfer->entry = (struct node_entry){4, (uint32_t)slot->bits, slot->row->flags & WO,
                                          access_identifies(slot), .slot = slot};
    return SDO_DONE;
}

static enum sdo_abort write_parameter(struct mecom_device *device, struct slot *slot, uint32_t bits)
{
    const double value = value_from_bits(store_type(device, slot->row), bits);
    double minimum;
    double maximum;

    if (access_write(device, slot, bits) == ACCEPTED)
        return SDO_DONE;
    store_limits(device, slot->row, &minimum, &maximum);
    return value > maximum ? ABORT_TOO_HIGH : value < minimum ? ABORT_TOO_LOW : ABORT_VALUE;
}

static bool is_expedited(const struct transfer *transfer)
{
    return (transfer->command & (SDO_SPECIFIER | SDO_EXPEDITED)) == (SDO_DOWNLOAD | SDO_EXPEDITED);
}

static unsigned size_of(const struct transfer *transfer)
{
    if (transfer->command & SDO_SIZED)
        return 4 - (transfer->command & SDO_UNUSED_BYTES) / 4U;
    return transfer->lookup == SDO_DONE ? transfer->entry.size : 4;
}

static uint32_t value_of(const struct transfer *transfer)
{
    return transfer->data & UINT32_MAX >> 8 * (4 - size_of(transfer));
}

static bool is_save(const struct transfer *transfer)
{
    return is_expedited(transfer) && transfer->index == INDEX_STORE && transfer->subindex == 1 &&
           value_of(transfer) == SIGNATURE_SAVE;
}

static void say_change(const struct transfer *transfer, struct sim_reply *change)
{
    const struct slot *const slot = transfer->entry.slot;

    if (is_save(transfer)) {
        sim_say(change, "SP");
        return;
    }
    if (slot)
        sim_say(change, "%u:%u", slot->row->id, slot->instance);
    else
        sim_say(change, "0x%04X:%u", transfer->index, transfer->subindex);
    if (!is_expedited(transfer))
        return;
    sim_say(change, "=");
    if (slot)
        value_say(store_type(&transfer->node->device, slot->row), value_of(transfer), change);
    else
        sim_say(change, "0x%X", value_of(transfer));
}

static enum sdo_abort download(const struct transfer *transfer)
{
    const struct node_entry *const entry = &transfer->entry;

    if (transfer->lookup != SDO_DONE)
        return transfer->lookup;
    if (!entry->writable)
        return ABORT_READ_ONLY;
    if (!is_expedited(transfer))
        return ABORT_COMMAND;
    if (size_of(transfer) != entry->size)
        return size_of(transfer) > entry->size ? ABORT_TOO_LONG : ABORT_TOO_SHORT;
    if (entry->slot)
        return write_parameter(&transfer->node->device, entry->slot, value_of(transfer));
    return sim_communication_write(transfer->node, transfer->index, entry, value_of(transfer));
}

static uint32_t carry_out(const struct transfer *transfer, const struct sim_request *request)
{
    if (request->refusal != 0)
        return request->refusal;
    if (sim_device_lacks(&transfer->node->device.base, request->name))
        return ABORT_COMMAND;
    if (sim_same(request->name, "download"))
        return download(transfer);
    return sim_same(request->name, "upload") ? transfer->lookup : ABORT_COMMAND;
}

static struct sim_can_frame answer_to(const struct transfer *transfer, uint32_t abort)
{
    uint8_t command = abort != SDO_DONE ? SDO_ABORT : SDO_DOWNLOADED;
    uint32_t data = abort;

    if (abort == SDO_DONE && (transfer->command & SDO_SPECIFIER) == SDO_UPLOAD) {
        command =
            (uint8_t)(SDO_UPLOAD | (4 - transfer->entry.size) * 4 | SDO_EXPEDITED | SDO_SIZED);
        data = transfer->entry.value;
    }
    return sim_sdo_frame(COB_SDO_ANSWER + transfer->node->id, command, transfer->index,
                         transfer->subindex, data);
}

bool sim_sdo_serve(struct sim_node *node, const struct sim_request *request,
                   struct sim_answer *answer, struct sim_reply *change)
{
    const struct sim_can_frame *const frame = &request->can;
    struct sim_device *const base = &node->device.base;
    struct transfer transfer = {node, frame->data[0], (uint16_t)sim_can_get(frame, 1, 2),
                                frame->data[3], .data = sim_can_get(frame, 4, 4)};

    transfer.lookup =
        transfer.index >= INDEX_MANUFACTURER
            ? find_parameter(&transfer)
            : sim_communication_find(node, transfer.index, transfer.subindex, &transfer.entry);
    if (sim_same(request->name, "download") && request->refusal == 0)
        say_change(&transfer, change);
    if (node->state == NMT_STOPPED || frame->size != SIM_CAN_DATA_MAX ||
        sim_same(request->name, "abort"))
        return false;
    device_feed_watchdog(&node->device);

    const uint32_t abort = carry_out(&transfer, request);
    answer->can = answer_to(&transfer, abort);
    answer->size = answer->can.size;
    if (abort != SDO_DONE)
        return false;
    if (is_save(&transfer) && node->save_waits)
        answer->delay += node->device.save_time;
    if (sim_same(request->name, "upload") && !request->foreign) {
        base->counts.values++;
        base->identity_reads += transfer.entry.identifies;
    }
    return true;
}
