/* Finding a family's CANopen objects. */
#include "devices/meerstetter/canopen/dictionary.h"

#include "lib/base/text.h"

static const struct dictionary *const dictionaries[] = {&tec_dictionary, &ldd1321_dictionary};

const struct dictionary *dictionary_find(uint32_t vendor, uint32_t product_code)
{
    for (size_t i = 0; i < COUNT_OF(dictionaries); i++) {
        if (dictionaries[i]->product.vendor == vendor &&
            dictionaries[i]->product.code == product_code)
            return dictionaries[i];
    }
    return NULL;
}

const struct mecom_object *dictionary_object(const struct dictionary *dictionary, uint16_t id)
{
    for (size_t i = 0; i < dictionary->object_count; i++) {
        if (dictionary->objects[i].id == id)
            return &dictionary->objects[i];
    }
    return NULL;
}
