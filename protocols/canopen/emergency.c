/* A node's emergency messages, from the bus to a line of the log. */
#include "protocols/canopen/emergency.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "protocols/canopen/codes.h"

#include <string.h>

#define PERIOD_NS SECONDS(60)

enum { DATA_AT = 3 };

static bool is_flooding(const struct emergencies *emergencies)
{
    return emergencies->kept_count == EMERGENCIES_TOLD_MAX;
}

void emergencies_hear(struct emergencies *emergencies, const struct can_message *message)
{
    struct emergency *const latest = &emergencies->latest;

    if (!emergencies->product || message->size != CAN_DATA_MAX)
        return;
    *latest = (struct emergency){(uint16_t)(message->data[0] | message->data[1] << 8), true, {0}};
    memcpy(latest->data, message->data + DATA_AT, sizeof latest->data);
    emergencies->any = true;
    if (now_ns() > emergencies->period_ends_ns && emergencies->left_out == 0) {
        emergencies->period_ends_ns = now_ns() + PERIOD_NS;
        emergencies->kept_count = emergencies->told_count = 0;
    }
    if (is_flooding(emergencies))
        emergencies->left_out++;
    else
        emergencies->kept[emergencies->kept_count++] = *latest;
}

void emergency_describe(const struct emergency *emergency, const struct canopen_product *product,
                        char *text, size_t size)
{
    if (emergency->code > EMERGENCY_FIRST_OWN)
        product->explain(emergency, text, size);
    else
        text_copy(text, size, canopen_emergency_words(emergency->code));
    text_append(text, size, " (code 0x%04X", emergency->code);
    for (size_t i = 0; emergency->has_data && i < sizeof emergency->data; i++)
        text_append(text, size, "%s %02X", i == 0 ? ", data" : "", emergency->data[i]);
    text_append(text, size, ")");
}

bool emergencies_take_news(struct emergencies *emergencies, char *text, size_t size)
{
    char words[160];

    if (emergencies->told_count < emergencies->kept_count) {
        emergency_describe(&emergencies->kept[emergencies->told_count++], emergencies->product,
                           words, sizeof words);
        text_format(text, size, "has sent an emergency message: %s", words);
        return true;
    }
    if (emergencies->left_out == 0 || now_ns() <= emergencies->period_ends_ns)
        return false;
    emergency_describe(&emergencies->latest, emergencies->product, words, sizeof words);
    text_format(text, size, "has sent %u more emergency messages; the last: %s",
                emergencies->left_out, words);
    emergencies->left_out = 0;
    return true;
}
