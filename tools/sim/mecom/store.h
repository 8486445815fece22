/* The values of a simulated MeCom device's parameters, in RAM and in flash. */
#ifndef TOOLS_SIM_MECOM_STORE_H
#define TOOLS_SIM_MECOM_STORE_H

#include "tools/sim/mecom/device.h"

bool store_create(struct mecom_device *device);
void store_destroy(struct mecom_device *device);
void store_factory_reset(struct mecom_device *device);
void store_save(struct mecom_device *device);
void store_load(struct mecom_device *device);
void store_freeze(struct mecom_device *device);

/* Finds a parameter as a host would: only if this model, firmware and set-up has it. */
enum refusal store_find(const struct mecom_device *device, uint16_t id, uint8_t instance,
                        struct slot **slot);
uint8_t store_instances(const struct mecom_device *device, const struct parameter *row);
enum value_type store_type(const struct mecom_device *device, const struct parameter *row);
void store_limits(const struct mecom_device *device, const struct parameter *row, double *minimum,
                  double *maximum);

/* For the models. Gives an array's element, or returns false past its end unless it wraps. */
bool store_get_element(const struct mecom_device *device, uint16_t id, size_t index, bool wraps,
                       double *value);

/* For the models. An absent parameter reads 0, and it or a pinned one ignores what is put. */
double store_get(const struct mecom_device *device, uint16_t id, uint8_t instance);
void store_put(struct mecom_device *device, uint16_t id, uint8_t instance, double value);
void store_put_text(struct mecom_device *device, uint16_t id, uint8_t instance, const char *text);

size_t value_digits(enum value_type type);
uint64_t value_to_bits(enum value_type type, double value);
double value_from_bits(enum value_type type, uint64_t bits);
void value_say(enum value_type type, uint64_t bits, struct sim_reply *reply);

#endif
