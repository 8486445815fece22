/* The objects of a simulated node's communication segment, as the vendor's EDS files list them. */
#include "tools/sim/canopen/communication.h"

#define PDO_OFF UINT32_C(0x80000000)

enum {
    INDEX_DEVICE_TYPE = 0x1000,
    INDEX_ERROR_REGISTER = 0x1001,
    INDEX_ERRORS = 0x1003,
    INDEX_SYNC_ID = 0x1005,
    INDEX_RESTORE = 0x1011,
    INDEX_EMERGENCY_ID = 0x1014,
    INDEX_INHIBIT_TIME = 0x1015,
    INDEX_HEARTBEAT = 0x1017,
    INDEX_IDENTITY = 0x1018,
    INDEX_PDOS = 0x1400,
    PDO_TABLE_STEP = 0x200,
};

enum { SIGNATURE_LOAD = 0x64616F6C, ON_COMMAND = 1, GENERIC_AND_MANUFACTURER_ERROR = 0x81 };
enum { PDOS_PREDEFINED = 4, PDO_ID_STEP = 0x100, PDO_ON_EVENT = 0xFE, PDO_MAPPED_MAX = 2 };

/* The size of each subindex, or 0. */
static const uint8_t pdo_sizes[PDO_TABLES][PDO_SUBINDICES] = {
    [RECEIVE_SETUP] = {1, 4, 1},
    [RECEIVE_MAPPING] = {1, 4, 4},
    [TRANSMIT_SETUP] = {1, 4, 1, 2, 1, 2},
    [TRANSMIT_MAPPING] = {1, 4, 4},
};

void sim_communication_defaults(struct communication *objects, uint8_t node)
{
    *objects = (struct communication){.sync_id = COB_SYNC};
    for (uint32_t i = 0; i < NODE_PDOS; i++) {
        uint32_t *const receive = objects->pdos[RECEIVE_SETUP][i];
        uint32_t *const transmit = objects->pdos[TRANSMIT_SETUP][i];
        const uint32_t offset = i * PDO_ID_STEP + node;

        receive[0] = 2;
        transmit[0] = 5;
        receive[1] = i < PDOS_PREDEFINED ? COB_RECEIVE_PDO + offset : PDO_OFF | 0x550;
        transmit[1] = i < PDOS_PREDEFINED ? COB_TRANSMIT_PDO + offset : PDO_OFF | 0x530;
        receive[2] = transmit[2] = PDO_ON_EVENT;
    }
}

uint8_t sim_error_register(const struct sim_node *node)
{
    return node->device.error != 0 ? GENERIC_AND_MANUFACTURER_ERROR : 0;
}

static struct node_entry constant(uint8_t size, uint32_t value)
{
    return (struct node_entry){.size = size, .value = value};
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the entry writes through it. */
static struct node_entry variable(uint8_t size, uint32_t *stored)
{
    return (struct node_entry){.size = size, .value = *stored, .writable = true, .stored = stored};
}

static enum sdo_abort find_pdo(struct sim_node *node, uint16_t index, uint8_t subindex,
                               struct node_entry *entry)
{
    const unsigned table = (unsigned)(index - INDEX_PDOS) / PDO_TABLE_STEP;
    const unsigned number = index % PDO_TABLE_STEP;

    if (index < INDEX_PDOS || table >= PDO_TABLES || number >= NODE_PDOS)
        return ABORT_NO_OBJECT;
    if (subindex >= PDO_SUBINDICES || pdo_sizes[table][subindex] == 0)
        return ABORT_NO_SUBINDEX;
    *entry = variable(pdo_sizes[table][subindex], &node->present.pdos[table][number][subindex]);
    entry->writable = subindex > 0 || table == RECEIVE_MAPPING || table == TRANSMIT_MAPPING;
    return SDO_DONE;
}

static enum sdo_abort find_error(struct sim_node *node, uint8_t subindex, struct node_entry *entry)
{
    if (subindex > node->error_count)
        return subindex > NODE_ERRORS_KEPT ? ABORT_NO_SUBINDEX : ABORT_NO_DATA;
    *entry =
        subindex == 0 ? variable(1, &node->error_count) : constant(4, node->errors[subindex - 1]);
    return SDO_DONE;
}

static enum sdo_abort find_identity(const struct sim_node *node, uint8_t subindex,
                                    struct node_entry *entry)
{
    const uint32_t values[] = {4, node->vendor, node->product_code, node->revision,
                               node->device.serial};

    if (subindex >= COUNT_OF(values))
        return ABORT_NO_SUBINDEX;
    *entry = constant(subindex == 0 ? 1 : 4, values[subindex]);
    entry->identifies = subindex == 2 || subindex == 4;
    return SDO_DONE;
}

enum sdo_abort sim_communication_find(struct sim_node *node, uint16_t index, uint8_t subindex,
                                      struct node_entry *entry)
{
    switch (index) {
    case INDEX_DEVICE_TYPE:
        *entry = constant(4, 0);
        break;
    case INDEX_ERROR_REGISTER:
        *entry = constant(1, sim_error_register(node));
        break;
    case INDEX_SYNC_ID:
        *entry = variable(4, &node->present.sync_id);
        break;
    case INDEX_EMERGENCY_ID:
        *entry = constant(4, COB_EMERGENCY + node->id);
        break;
    case INDEX_INHIBIT_TIME:
        *entry = variable(2, &node->present.inhibit_time);
        break;
    case INDEX_HEARTBEAT:
        *entry = variable(2, &node->present.heartbeat_ms);
        break;
    case INDEX_STORE:
    case INDEX_RESTORE:
        *entry =
            subindex == 0 ? constant(1, 1) : (struct node_entry){4, ON_COMMAND, .writable = true};
        return subindex <= 1 ? SDO_DONE : ABORT_NO_SUBINDEX;
    case INDEX_ERRORS:
        return find_error(node, subindex, entry);
    case INDEX_IDENTITY:
        return find_identity(node, subindex, entry);
    default:
        return find_pdo(node, index, subindex, entry);
    }
    return subindex == 0 ? SDO_DONE : ABORT_NO_SUBINDEX;
}

static enum sdo_abort command(struct sim_node *node, uint16_t index, uint32_t signature)
{
    if (signature != (index == INDEX_STORE ? SIGNATURE_SAVE : SIGNATURE_LOAD))
        return ABORT_NOT_STORED;
    if (index == INDEX_RESTORE) {
        sim_communication_defaults(&node->saved, node->id);
        return SDO_DONE;
    }
    device_begin_save(&node->device);
    if (!node->device.save_fails)
        node->saved = node->present;
    return SDO_DONE;
}

enum sdo_abort sim_communication_write(struct sim_node *node, uint16_t index,
                                       const struct node_entry *entry, uint32_t value)
{
    const bool maps = index >= INDEX_PDOS && index / PDO_TABLE_STEP % 2 == 1;

    if (!entry->stored)
        return command(node, index, value);
    if (index == INDEX_ERRORS && value != 0)
        return ABORT_VALUE;
    if (maps && entry->size == 1 && value > PDO_MAPPED_MAX)
        return ABORT_TOO_HIGH;
    if (index == INDEX_HEARTBEAT)
        node->heartbeat_at = node->device.base.now + value * NS_PER_MS;
    *entry->stored = value;
    return SDO_DONE;
}

bool sim_communication_consumes(const struct sim_node *node, uint32_t id)
{
    for (size_t i = 0; i < NODE_PDOS; i++) {
        if (node->present.pdos[RECEIVE_SETUP][i][1] == id)
            return true;
    }
    return id == node->present.sync_id;
}
