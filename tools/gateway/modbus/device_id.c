/* Function 43/14, Read Device Identification, which libmodbus lacks. */
#include "tools/gateway/modbus/device_id.h"

#include "tools/common/count.h"
#include "tools/common/text.h"
#include "tools/gateway/shared/system.h"

#include <string.h>

/* The first three ask for a stream of all objects up to that category. */
enum read_code { READ_BASIC = 1, READ_REGULAR = 2, READ_EXTENDED = 3, READ_ONE = 4 };

enum {
    CONFORMITY_AT = REQUEST_BODY_AT + 2,
    MORE_FOLLOWS_AT,
    NEXT_OBJECT_AT,
    OBJECT_COUNT_AT,
    OBJECTS_AT,
};

enum {
    CONFORMITY = 0x83, /* Extended, as a stream and one by one. */
    MORE_FOLLOWS = 0xFF,
    OBJECT_TEXT_SIZE = 128,
};

struct object {
    uint8_t id;
    enum read_code category;
    const char *text;
};

static bool put_object(const struct object *object, uint8_t *answer, size_t *size)
{
    char text[OBJECT_TEXT_SIZE];

    copy_text(text, sizeof text, object->text);

    const size_t length = strlen(text);
    if (*size + 2 + length > MODBUS_TCP_MAX_ADU_LENGTH)
        return false;
    answer[(*size)++] = object->id;
    answer[(*size)++] = (uint8_t)length;
    for (size_t i = 0; i < length; i++)
        answer[(*size)++] = (uint8_t)text[i];
    answer[OBJECT_COUNT_AT]++;
    return true;
}

static bool put_objects(const struct object *objects, size_t count, const struct request *request,
                        uint8_t *answer, size_t *size, struct refusal *refusal)
{
    const unsigned code = request->data[0];
    size_t first = 0;

    while (count > 0 && objects[count - 1].category > code)
        count--;
    while (first < count && objects[first].id != request->data[1])
        first++;
    if (first == count && code == READ_ONE)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_NOT_FOUND,
                      "there is no identification object %u", request->data[1]);
    /* The specification has a stream start over at an object that is not known. */
    if (first == count)
        first = 0;

    memcpy(answer, request->frame, CONFORMITY_AT);
    memset(answer + CONFORMITY_AT, 0, OBJECTS_AT - CONFORMITY_AT);
    answer[CONFORMITY_AT] = CONFORMITY;
    *size = OBJECTS_AT;
    for (size_t i = first; i < (code == READ_ONE ? first + 1 : count); i++) {
        if (!put_object(&objects[i], answer, size)) {
            answer[MORE_FOLLOWS_AT] = MORE_FOLLOWS;
            answer[NEXT_OBJECT_AT] = objects[i].id;
            break;
        }
    }
    answer[REQUEST_LENGTH_AT + 1] = (uint8_t)(*size - REQUEST_UNIT_AT);
    return true;
}

static bool identify_device(const struct served_device *entry, const struct request *request,
                            uint8_t *answer, size_t *size, struct refusal *refusal)
{
    sensorhal_identity identity;
    sensorhal_health health;

    /* Until the device has answered, its model is only what the rig file expects. */
    sensorhal_device_get_health(entry->device, &health);
    if (health.identifications == 0 || health.link == SENSORHAL_LINK_MISMATCH)
        return refuse_offline(refusal, entry);
    sensorhal_device_get_identity(entry->device, &identity);

    const struct object objects[] = {
        {0x00, READ_BASIC, identity.vendor},
        {0x01, READ_BASIC, identity.model},
        {0x02, READ_BASIC, identity.firmware},
        {0x04, READ_REGULAR, identity.description},
        {0x05, READ_REGULAR, identity.model},
        {0x06, READ_REGULAR, sensorhal_device_name(entry->device)},
        {0x80, READ_EXTENDED, identity.serial},
        {0x81, READ_EXTENDED, identity.hardware},
        {0x82, READ_EXTENDED, identity.address},
    };
    return put_objects(objects, COUNT_OF(objects), request, answer, size, refusal);
}

bool device_id_render(const struct served_device *entry, const struct request *request,
                      uint8_t *answer, size_t *size, struct refusal *refusal)
{
    const struct object gateway[] = {
        {0x00, READ_BASIC, "sensorhal"},
        {0x01, READ_BASIC, "sensorhal"},
        {0x02, READ_BASIC, sensorhal_version()},
        {0x04, READ_REGULAR, "Modbus TCP gateway"},
    };

    if (request->data[0] < READ_BASIC || request->data[0] > READ_ONE)
        return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, SENSORHAL_E_INVALID,
                      "function 43/14 takes a read code from 1 to 4, not %u", request->data[0]);
    if (entry)
        return identify_device(entry, request, answer, size, refusal);
    return put_objects(gateway, COUNT_OF(gateway), request, answer, size, refusal);
}
