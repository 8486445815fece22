/* Why a serial server has ended a connection. */
#include "lib/transport/parting.h"

#include "lib/base/error.h"

enum { LEAST_LENGTH = 8 }; /* Fewer may be the end of a binary frame. */

static void hear(struct parting *parting, uint8_t byte)
{
    if (byte == '\n' || byte == '\r') {
        parting->ended |= byte == '\n';
        parting->closed = true;
        return;
    }
    if (parting->closed || byte < ' ' || byte > '~')
        *parting = (struct parting){0};
    if (byte >= ' ' && byte <= '~' && parting->length < sizeof parting->text)
        parting->text[parting->length++] = (char)byte;
}

void parting_hear(struct parting *parting, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hear(parting, bytes[i]);
}

sensorhal_status parting_explain(const struct parting *parting, sensorhal_error *error)
{
    if (parting->ended && parting->length >= LEAST_LENGTH)
        error_append(error, "; the server said \"%.*s\"", (int)parting->length, parting->text);
    else
        error_append(error, "; most likely another client has taken the server's port, or else "
                            "the server has stopped");
    return SENSORHAL_E_PORT;
}
