/* The arguments of one MeCom command, and its answer. */
#include "tools/sim/mecom/call.h"

#include "lib/base/hex.h"

uint64_t call_take(struct call *call, size_t digits)
{
    uint64_t value = 0;

    if (call->left < digits || !mecom_get_hex(call->next, digits, &value)) {
        call->malformed = true;
        return 0;
    }
    call->next += digits;
    call->left -= digits;
    return value;
}

bool call_is_complete(const struct call *call)
{
    return !call->malformed && call->left == 0;
}

void call_put(struct call *call, uint64_t value, size_t digits)
{
    call->out = hex_put(call->out, value, digits);
}
