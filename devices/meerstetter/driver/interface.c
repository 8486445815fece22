/* The way to a device's parameters. */
#include "devices/meerstetter/driver/interface.h"

#include "devices/meerstetter/canopen/objects.h"
#include "protocols/canopen/client.h"

static struct interface_facts no_facts(const struct turn *turn)
{
    (void)turn;
    return (struct interface_facts){0};
}

static const struct mecom_interface serial_interface = {
    mecom_identify, mecom_read, mecom_read_meta, mecom_write, mecom_save, mecom_reset, no_facts,
};

static const struct mecom_interface *interface_of(const struct turn *turn)
{
    return canopen_is_port(turn) ? &canopen_interface : &serial_interface;
}

sensorhal_status interface_identify(struct turn *turn, char *text, size_t size)
{
    return interface_of(turn)->identify(turn, text, size);
}

sensorhal_status interface_read(struct turn *turn, struct mecom_parameter parameter, uint64_t *bits)
{
    return interface_of(turn)->read(turn, parameter, bits);
}

sensorhal_status interface_read_meta(struct turn *turn, struct mecom_parameter parameter,
                                     struct mecom_meta *meta)
{
    return interface_of(turn)->read_meta(turn, parameter, meta);
}

sensorhal_status interface_write(struct turn *turn, struct mecom_parameter parameter, uint64_t bits,
                                 enum effect effect)
{
    return interface_of(turn)->write(turn, parameter, bits, effect);
}

sensorhal_status interface_save(struct turn *turn)
{
    return interface_of(turn)->save(turn);
}

sensorhal_status interface_reset(struct turn *turn)
{
    return interface_of(turn)->reset(turn);
}

sensorhal_status interface_read_integer(struct turn *turn, uint16_t id, uint8_t instance,
                                        int32_t *value)
{
    uint64_t bits = 0;
    const sensorhal_status status =
        interface_read(turn, (struct mecom_parameter){id, instance, MECOM_INT32}, &bits);

    *value = status == SENSORHAL_OK ? (int32_t)(uint32_t)bits : 0;
    return status;
}

sensorhal_status interface_read_each(struct turn *turn, const struct mecom_parameter *parameters,
                                     size_t count, uint64_t *bits)
{
    for (size_t i = 0; i < count; i++) {
        bits[i] = 0;

        const sensorhal_status status = interface_read(turn, parameters[i], &bits[i]);
        if (status != SENSORHAL_OK && !mecom_lacks(turn, status))
            return status;
    }
    return SENSORHAL_OK;
}

sensorhal_status interface_read_several(struct turn *turn, const struct mecom_parameter *parameters,
                                        size_t count, uint64_t *bits)
{
    const sensorhal_status status = mecom_read_bulk(turn, parameters, count, bits);

    return turn_refused(turn, status) ? interface_read_each(turn, parameters, count, bits) : status;
}

struct interface_facts interface_facts(const struct turn *turn)
{
    return interface_of(turn)->facts(turn);
}
