/* Other programs' requests, whichever protocol they are in. */
#include "lib/poller/frame.h"

#include "lib/base/text.h"

#include <string.h>

const struct scheme *frame_find(const uint8_t *bytes, size_t size, size_t *used,
                                struct frame_facts *facts)
{
    const struct scheme *found = NULL;
    const struct scheme *asked = NULL;
    size_t useless = size;

    for (size_t i = 0; drivers[i]; asked = drivers[i++]->scheme) {
        const struct scheme *const scheme = drivers[i]->scheme;
        struct frame_facts its;
        size_t end;

        if (scheme == asked || !scheme->forwarder)
            continue;
        if (!scheme->forwarder->find(bytes, size, &end, &its)) {
            useless = end < useless ? end : useless;
        } else if (!found || its.start < facts->start) {
            found = scheme;
            *facts = its;
            *used = end;
        }
    }
    if (!found)
        *used = useless;
    return found;
}

const struct scheme *frame_examine(const sensorhal_frame *frame, struct frame_facts *facts)
{
    size_t used = 0;
    const struct scheme *const scheme = frame->size <= sizeof frame->bytes
                                            ? frame_find(frame->bytes, frame->size, &used, facts)
                                            : NULL;

    return scheme && facts->start == 0 && used == frame->size ? scheme : NULL;
}

bool sensorhal_frame_find(const uint8_t *bytes, size_t size, size_t *used, sensorhal_frame *frame)
{
    struct frame_facts facts;
    const struct scheme *const scheme = frame_find(bytes, size, used, &facts);

    if (!scheme)
        return false;
    *frame = (sensorhal_frame){.size = *used - facts.start,
                               .kind = (int32_t)facts.kind,
                               .flags = facts.is_answered ? 0 : SENSORHAL_FRAME_UNANSWERED};
    memcpy(frame->bytes, bytes + facts.start, frame->size);
    scheme->format(facts.address, frame->text, sizeof frame->text);
    text_append(frame->text, sizeof frame->text, " %s", facts.text);
    return true;
}

size_t sensorhal_frame_refuse(const sensorhal_frame *frame, sensorhal_status reason,
                              uint8_t *answer)
{
    struct frame_facts facts;
    const struct scheme *const scheme = frame_examine(frame, &facts);

    return scheme ? scheme->forwarder->refuse(frame->bytes, frame->size, reason, answer) : 0;
}
