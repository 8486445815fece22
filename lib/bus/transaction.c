/* A request and its answer, with timeouts and retries. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/bus/notice.h"
#include "lib/bus/trace.h"

#include <poll.h>
#include <string.h>

#define BUSY_PAUSE_NS MILLISECONDS(20)
#define PERMIT_CHECK_NS MILLISECONDS(5)
#define BUSY_LIMIT_NS MILLISECONDS(500)
#define LINGER_NS SECONDS(1)
#define LINGER_FOR_CHANGE_NS MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS + 1000)

/* A gap of this many characters shows that whoever was talking has finished. */
enum { QUIET_CHARACTERS = 8 };

/* One request on the wire, or one wait for silence. */
struct attempt {
    struct turn *turn;
    bool as_text;
    sensorhal_bus_counters counted;
};

static size_t find_debtor(const struct turn *turn)
{
    size_t i = 0;

    while (i < turn->bus->debtor_count && turn->bus->debtors[i] != turn->address)
        i++;
    return i;
}

bool turn_answer_owed(const struct turn *turn)
{
    return find_debtor(turn) < turn->bus->debtor_count;
}

void turn_clear_owed(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;
    const size_t at = find_debtor(turn);

    if (at < bus->debtor_count) {
        bus->debtor_count--;
        memmove(bus->debtors + at, bus->debtors + at + 1,
                (bus->debtor_count - at) * sizeof bus->debtors[0]);
    }
}

/* When the list is full, the oldest has had dozens of timeouts in which to answer. */
void turn_note_owed(struct turn *turn)
{
    sensorhal_bus *const bus = turn->bus;

    turn_clear_owed(turn);
    bus->debtor_count += bus->debtor_count < BUS_DEBTORS;
    memmove(bus->debtors + 1, bus->debtors, (bus->debtor_count - 1) * sizeof bus->debtors[0]);
    bus->debtors[0] = turn->address;
}

uint16_t turn_next_number(struct turn *turn)
{
    return turn->bus->request_number++;
}

static void ignore(struct attempt *attempt, const uint8_t *bytes, size_t size, bool is_echo)
{
    if (size == 0)
        return;
    bus_trace(attempt->turn->bus, SENSORHAL_TRACE_IGNORED, bytes, size, attempt->as_text);
    attempt->counted.bytes_ignored += size;
    attempt->turn->stray |= !is_echo;
    attempt->turn->bus->strays += !is_echo;
}

static void ignore_input(struct attempt *attempt)
{
    sensorhal_bus *const bus = attempt->turn->bus;

    ignore(attempt, bus->input, bus->input_size, false);
    bus->input_size = 0;
}

static void tell_news(sensorhal_bus *bus)
{
    char news[320];

    while (bus->port.via->take_news && bus->port.via->take_news(&bus->port, news, sizeof news))
        bus_notice(bus, "%s", news);
}

/* Appends to the bus's input. */
static sensorhal_status receive(struct attempt *attempt, int64_t until_ns)
{
    struct turn *const turn = attempt->turn;
    sensorhal_bus *const bus = turn->bus;
    const struct deadline deadline = turn_deadline(turn, until_ns);
    size_t size = 0;

    if (bus->input_size == sizeof bus->input)
        ignore_input(attempt);

    const sensorhal_status status =
        bus->port.via->receive(&bus->port, bus->input + bus->input_size,
                               sizeof bus->input - bus->input_size, &size, &deadline, turn->error);
    tell_news(bus);
    if (status == SENSORHAL_E_CANCELLED)
        return TURN_FAIL(turn, status, "cancelled");
    if (status != SENSORHAL_OK)
        return status == SENSORHAL_E_TIMEOUT ? status : turn_lose_port(turn);
    conflicts_hear(&bus->conflicts, bus->input + bus->input_size, size);
    bus->input_size += size;
    bus->last_byte_ns = now_ns();
    attempt->counted.bytes_received += size;
    return SENSORHAL_OK;
}

sensorhal_status turn_settle(struct turn *turn, int64_t pause_ns)
{
    sensorhal_bus *const bus = turn->bus;
    struct attempt attempt = {.turn = turn};
    sensorhal_status status = SENSORHAL_OK;

    if (bus->port.descriptor < 0)
        return TURN_FAIL(turn, SENSORHAL_E_PORT, "the port has gone");
    pause_ns = longer(pause_ns, bus->pause_ns);
    if (pause_ns == 0 && !bus->unsettled)
        return SENSORHAL_OK;
    pause_ns = longer(pause_ns, bus->unsettled ? turn_wire_ns(turn, QUIET_CHARACTERS) : 0);

    /* A line that never falls silent is spoken on all the same: the request may be a stop. */
    const int64_t start_ns = now_ns();
    const int64_t end_ns = start_ns + pause_ns + turn_timeout_ns(turn);
    do {
        status = receive(&attempt, shorter(bus->last_byte_ns + pause_ns, end_ns));
        ignore_input(&attempt);
    } while (status == SENSORHAL_OK && now_ns() < end_ns);

    if (attempt.counted.bytes_received > 0)
        turn_note_owed(turn);
    attempt.counted.busy_ns = (uint64_t)(now_ns() - start_ns);
    bus_count(bus, &attempt.counted);
    bus->unsettled = status != SENSORHAL_E_TIMEOUT || bus->last_byte_ns + pause_ns > end_ns;
    bus->settled = status == SENSORHAL_E_TIMEOUT || status == SENSORHAL_OK;
    return bus->settled ? SENSORHAL_OK : status;
}

sensorhal_status turn_listen(struct turn *turn, int64_t end_ns)
{
    sensorhal_bus *const bus = turn->bus;
    struct attempt attempt = {.turn = turn};
    sensorhal_status status = SENSORHAL_E_TIMEOUT;

    while ((status == SENSORHAL_OK || status == SENSORHAL_E_TIMEOUT) && now_ns() < end_ns) {
        status = receive(&attempt, end_ns);
        ignore_input(&attempt);
    }
    bus_count(bus, &attempt.counted);
    return status == SENSORHAL_E_TIMEOUT ? SENSORHAL_OK : status;
}

sensorhal_status turn_check_hang_up(struct turn *turn)
{
    const struct deadline now = {0};
    struct attempt attempt = {.turn = turn};
    sensorhal_status status = SENSORHAL_OK;

    /* What the other end has sent last may say why. */
    while (status == SENSORHAL_OK &&
           deadline_wait(&now, turn->bus->hang_up, POLLIN) == SENSORHAL_OK) {
        status = receive(&attempt, 0);
        ignore_input(&attempt);
    }
    bus_count(turn->bus, &attempt.counted);
    if (status != SENSORHAL_E_TIMEOUT)
        return status;
    if (turn->bus->port.via->take_news)
        return SENSORHAL_OK;
    error_set(turn->error, SENSORHAL_E_PORT, "the port has gone");
    return turn_lose_port(turn);
}

/* Drops input up to the answer. Returns the answer's size, or 0 if it has not come yet. */
static size_t sift(struct attempt *attempt, const struct transaction *transaction)
{
    sensorhal_bus *const bus = attempt->turn->bus;
    enum finding finding = FOUND_OTHER_FRAME;

    while (finding == FOUND_OTHER_FRAME) {
        size_t start;
        size_t end;

        finding =
            transaction->find(bus->input, bus->input_size, &start, &end, transaction->context);

        const uint8_t *const frame = bus->input + start;
        const size_t size = end - start;
        ignore(attempt, bus->input, start, false);
        if (finding == FOUND_ANSWER) {
            bus_trace(bus, SENSORHAL_TRACE_RECEIVED, frame, size, attempt->as_text);
            ignore(attempt, bus->input + end, bus->input_size - end, false);
            bus->unsettled = bus->input_size > end;
            bus->input_size = 0;
            return size;
        }
        ignore(attempt, frame, size,
               size == transaction->request_size && memcmp(frame, transaction->request, size) == 0);
        bus->input_size -= end;
        memmove(bus->input, bus->input + end, bus->input_size);
    }
    return 0;
}

/* Waits for input, but no longer than a change that is held on its way is still wanted. */
static sensorhal_status receive_while_wanted(struct attempt *attempt, int64_t until_ns)
{
    for (;;) {
        const int64_t look_ns = shorter(until_ns, now_ns() + PERMIT_CHECK_NS);
        sensorhal_status status = receive(attempt, look_ns);

        if (status != SENSORHAL_E_TIMEOUT || look_ns == until_ns)
            return status;
        status = turn_check_wanted(attempt->turn);
        if (status != SENSORHAL_OK)
            return status;
    }
}

static sensorhal_status look_for_answer(struct attempt *attempt,
                                        const struct transaction *transaction, int64_t sent_ns,
                                        int64_t until_ns)
{
    struct turn *const turn = attempt->turn;
    sensorhal_status status = SENSORHAL_OK;

    /* One look after the time is up, in case it was this thread that was late. */
    for (bool late = false; !late && status == SENSORHAL_OK;) {
        late = now_ns() > until_ns;
        status = transaction->may_be_held ? receive_while_wanted(attempt, until_ns)
                                          : receive(attempt, until_ns);

        const size_t size = status == SENSORHAL_OK ? sift(attempt, transaction) : 0;
        if (size > 0) {
            const int64_t took_ns = turn->bus->last_byte_ns - sent_ns;

            turn_note_answer(turn);
            turn->heard = true;
            if (turn->answered_ns)
                *turn->answered_ns = sent_ns;
            turn->held_up_ns += longer(now_ns() - until_ns, 0);
            turn->slowest_ns = longer(
                turn->slowest_ns, took_ns - turn_wire_ns(turn, transaction->request_size + size));
            attempt->counted.answers = 1;
            attempt->counted.latency_ns = (uint64_t)took_ns;
            return SENSORHAL_OK;
        }
    }
    return status == SENSORHAL_OK ? SENSORHAL_E_TIMEOUT : status;
}

static sensorhal_status await_answer(struct attempt *attempt, const struct transaction *transaction,
                                     int64_t sent_ns, int64_t until_ns)
{
    struct turn *const turn = attempt->turn;
    const sensorhal_status status = look_for_answer(attempt, transaction, sent_ns, until_ns);

    if (status == SENSORHAL_OK)
        return status;
    ignore_input(attempt);
    turn_note_owed(turn);
    turn->bus->unsettled = true;
    if (!turn->expects_silence)
        turn->bus->unanswered_since_ns = shorter(turn->bus->unanswered_since_ns, sent_ns);
    attempt->counted.timeouts = status == SENSORHAL_E_TIMEOUT;
    return status;
}

/* Without an answer to wait for, the request must still have left before the port is touched. */
static sensorhal_status await_departure(struct turn *turn, int64_t until_ns)
{
    const struct deadline deadline = {.at_ns = until_ns};

    deadline_wait(&deadline, -1, 0);
    turn->bus->last_byte_ns = now_ns();
    turn->bus->unsettled = true;
    turn_note_owed(turn);
    return SENSORHAL_OK;
}

/* Returns the longest that a try may take. */
static int64_t limit_ns(const struct turn *turn, const struct transaction *transaction)
{
    const int64_t patience_ns = turn->heard || turn->first_patience_ns == 0
                                    ? turn_timeout_ns(turn)
                                    : shorter(turn->first_patience_ns, turn_timeout_ns(turn));
    const int64_t wire_ns =
        turn_wire_ns(turn, transaction->request_size + transaction->answer_size);

    return longer(shorter(wire_ns + patience_ns + transaction->leeway_ns, turn->ends_ns - now_ns()),
                  wire_ns);
}

/* The permit comes last: nothing that could take time lies between it and the port. */
static sensorhal_status clear_to_send(struct turn *turn, const struct transaction *transaction)
{
    sensorhal_bus *const bus = turn->bus;

    if (bus->before_request)
        bus->before_request(turn, limit_ns(turn, transaction), bus->before_request_context);
    turn_inspect_port(turn);

    sensorhal_status status = bus->settled && bus->port.descriptor >= 0
                                  ? SENSORHAL_OK
                                  : turn_settle(turn, transaction->pause_ns);
    bus->settled = false;
    if (status == SENSORHAL_OK)
        status = turn_sleep(turn, 0); /* Nothing is sent for a call that has been cancelled. */
    if (status != SENSORHAL_OK || transaction->effect == EFFECT_NONE)
        return status;
    status = permit_use(turn->permit, turn->error);
    if (status != SENSORHAL_OK)
        turn_blame(turn);
    return status;
}

/* If the other end has hung up, that is the better reason. */
static sensorhal_status fail_sending(struct turn *turn)
{
    const sensorhal_status status = turn_check_hang_up(turn);

    return status != SENSORHAL_OK ? status : turn_lose_port(turn);
}

static sensorhal_status try_once(struct turn *turn, struct transaction *transaction, bool again)
{
    sensorhal_bus *const bus = turn->bus;
    struct attempt attempt = {turn, transaction->is_text, {.transactions = 1, .retries = again}};
    const size_t bytes = transaction->request_size + transaction->answer_size;
    sensorhal_status status = clear_to_send(turn, transaction);

    if (status != SENSORHAL_OK)
        return status;

    const int64_t sent_ns = now_ns();
    const struct deadline deadline = turn_deadline(turn, sent_ns + limit_ns(turn, transaction));
    attempt.counted.bytes_sent = transaction->request_size;
    bus->pause_ns = transaction->pause_ns;
    bus->port.urgent = turn->priority == PRIORITY_STOP;
    bus->port.began_ns = turn->permit->since_ns;
    bus->port.remark[0] = '\0';
    bus->port.answer_size = transaction->find ? transaction->answer_size : 0;
    status = bus->port.via->send(&bus->port, transaction->request, transaction->request_size,
                                 &deadline, turn->error);
    bus_trace(bus, SENSORHAL_TRACE_SENT, transaction->request, transaction->request_size,
              transaction->is_text);
    if (transaction->overhear)
        conflicts_note_request(&bus->conflicts, transaction->overhear, turn->address,
                               transaction->key, again);
    if (status != SENSORHAL_OK)
        status = fail_sending(turn);
    else if (transaction->find)
        status =
            await_answer(&attempt, transaction, sent_ns, deadline.at_ns + (now_ns() - sent_ns));
    else
        status = await_departure(turn, sent_ns + turn_wire_ns(turn, bytes + QUIET_CHARACTERS));
    transaction->in_doubt |= status != SENSORHAL_OK && transaction->effect != EFFECT_NONE;
    attempt.counted.busy_ns = (uint64_t)(now_ns() - sent_ns);
    bus_count(bus, &attempt.counted);
    return status;
}

/*
 * A read or a stop outlasts the lender of its port. No other change is sent again, since another
 * command's stop may have had the port in between. A poll leaves it to the next one.
 */
static sensorhal_status try_with_any_lender(struct turn *turn, struct transaction *transaction,
                                            bool again)
{
    const bool is_stop = turn->priority == PRIORITY_STOP;
    const bool outlasts = is_stop || (transaction->effect == EFFECT_NONE && !turn->background);
    sensorhal_status status = try_once(turn, transaction, again);

    for (unsigned lenders = 0; lenders < USUAL_TRIES; lenders++) {
        if (status != SENSORHAL_E_PORT || !outlasts || !turn_take_over(turn))
            break;
        /* The answer to the lender's last request must not pass for ours. */
        status = is_stop ? SENSORHAL_OK : turn_settle(turn, turn_timeout_ns(turn));
        if (status == SENSORHAL_OK)
            status = try_once(turn, transaction, true);
    }
    return status;
}

/*
 * A server that shares its line, as a gateway's service port does, may hold a request for its turn.
 * A caller who has the time waits for that, unless somebody else wants the bus.
 */
static sensorhal_status linger(struct turn *turn, const struct transaction *transaction)
{
    const int64_t start_ns = now_ns();
    const int64_t end_ns =
        start_ns + (transaction->effect == EFFECT_NONE ? LINGER_NS : LINGER_FOR_CHANGE_NS);
    struct attempt attempt = {.turn = turn, .as_text = transaction->is_text};
    sensorhal_status status = SENSORHAL_E_TIMEOUT;

    if (!turn->bus->port.via->may_queue || turn->background || turn->priority == PRIORITY_STOP ||
        turn->first_tries < USUAL_TRIES)
        return status;
    while (status == SENSORHAL_E_TIMEOUT && now_ns() < end_ns && !turn_is_awaited(turn))
        status = look_for_answer(&attempt, transaction, start_ns, now_ns() + PERMIT_CHECK_NS);
    ignore_input(&attempt);
    attempt.counted.busy_ns = (uint64_t)(now_ns() - start_ns);
    bus_count(turn->bus, &attempt.counted);
    return status;
}

static sensorhal_status no_answer(struct turn *turn, unsigned tries, bool advise)
{
    const char *const port = turn->bus->port_text;

    error_set(turn->error, SENSORHAL_E_NO_ANSWER, "%s: no answer from %s", port,
              turn->peer ? turn->peer : "the device");
    if (turn_baud(turn) != 0)
        error_append(turn->error, " at %u baud", (unsigned)turn_baud(turn));
    if (tries > 1)
        error_append(turn->error, " after %u tries", tries);
    if (turn->stray)
        error_append(turn->error, ", only stray bytes");
    if (turn->bus->port.remark[0] != '\0')
        error_append(turn->error, " (%s)", turn->bus->port.remark);
    else if (advise && turn->bus->port.advice)
        error_append(turn->error, "; %s", turn->bus->port.advice);
    else if (advise && turn->stray)
        error_append(turn->error,
                     "; check the wiring and the baud rate, and that no two devices share the "
                     "address");
    else if (advise && turn->background)
        error_append(turn->error, "; check its power, cable and address");
    else if (advise)
        error_append(turn->error, "; run \"sensorhal probe %s\"", port);
    return SENSORHAL_E_NO_ANSWER;
}

void turn_hint_at_gateway(struct turn *turn)
{
    sensorhal_error *const error = turn->error;

    if (turn->bus->port.remark[0] != '\0')
        text_format(error->message, sizeof error->message,
                    "the command that has the port did not send the request: %s",
                    turn->bus->port.remark);
    else if (turn->bus->port.via->may_queue)
        error_append(error, "; on a gateway's service port that may be the gateway's refusal, "
                            "which its log explains: changes need \"allow_service\"");
}

sensorhal_status turn_doubt(struct turn *turn)
{
    error_append(turn->error, "; the change was sent, and its outcome is unknown");
    return error_restate(turn->error, SENSORHAL_E_UNCONFIRMED);
}

sensorhal_status turn_transact(struct turn *turn, struct transaction *transaction)
{
    struct port *const port = &turn->bus->port;
    const unsigned allowed = transaction->effect == EFFECT_ONCE || turn->ends_ns != NEVER ? 1
                             : turn->heard ? USUAL_TRIES
                                           : turn->first_tries;
    sensorhal_status status = SENSORHAL_E_TIMEOUT;
    unsigned tries = 0;

    while (status == SENSORHAL_E_TIMEOUT && tries < allowed)
        status = try_with_any_lender(turn, transaction, tries++ > 0);
    if (status == SENSORHAL_E_TIMEOUT)
        status = linger(turn, transaction);
    if (status == SENSORHAL_E_TIMEOUT)
        status = no_answer(turn, tries, !transaction->in_doubt);
    if (status == SENSORHAL_OK || !transaction->in_doubt)
        return status;
    /* A change that has been given up must not arrive later, when nobody expects it. */
    if (port->descriptor >= 0 && port->via->retract && !port->via->retract(port))
        bus_close_port(turn->bus, true);
    if (port->closing.under_way)
        error_append(turn->error, "; the adapter still holds it, and may send it within 30 s");
    return turn_doubt(turn);
}

bool turn_outwait_busy(struct turn *turn, int64_t *since_ns)
{
    const int64_t now = now_ns();

    if (*since_ns == 0)
        *since_ns = now;
    /* The next poll comes soon enough, and the neighbours should not wait for this one. */
    if ((turn->background && turn->priority == PRIORITY_READ && now > *since_ns) ||
        now - *since_ns > BUSY_LIMIT_NS || turn->ends_ns != NEVER)
        return false;
    turn_sleep(turn, BUSY_PAUSE_NS); /* A cancellation shows in the transaction that follows. */
    bus_count(turn->bus, &(sensorhal_bus_counters){.retries = 1});
    return true;
}
