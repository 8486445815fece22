/* Which rate a polled device is to be at. */
#include "lib/poller/fast_baud.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"
#include "lib/device/speed.h"

#define SHORTEST_RETRY_NS SECONDS(1)
#define LONGEST_RETRY_NS SECONDS(60)

/* A device's trouble at the fast rate is scored, and each good poll there takes one point off. */
enum {
    TROUBLE_LIMIT = 100,
    LOST_POLL = 10, /* So it adds up if more than one poll in ten is lost. */
    LOST_DEVICE = 50,
};

static void add_trouble(struct polled_device *polled, unsigned points, const char *what)
{
    sensorhal_bus *const bus = polled->device->bus;
    char reason[256];

    polled->speed_trouble += points;
    if (polled->speed_trouble < TROUBLE_LIMIT)
        return;
    polled->speed_trouble = 0;
    text_format(reason, sizeof reason,
                "%s %s at %u baud, so the cable or the adapter does not carry that",
                polled->device->title, what, (unsigned)bus->fast_baud);
    bus_give_up_fast_baud(bus, reason);
}

/* Silence counts once the device answers at the fast rate again: after a restart it would not. */
static void score_poll(struct polled_device *polled, const struct turn *turn, bool succeeded)
{
    if (turn->heard && (!succeeded || polled->failures > 0))
        add_trouble(polled, LOST_POLL, "keeps losing answers");
    else if (succeeded && polled->speed_trouble > 0)
        polled->speed_trouble--;
    if (succeeded) {
        polled->just_moved = false;
        if (turn->bus->fast_state == FAST_UNTRIED)
            turn->bus->fast_state = FAST_PROVED;
    }
}

/* A device that will not change is still polled, at the base rate, and asked ever less often. */
static void speed_up(struct polled_device *polled, struct turn *turn)
{
    sensorhal_device *const device = polled->device;

    if (polled->just_moved)
        add_trouble(polled, LOST_DEVICE, "keeps falling silent");
    polled->just_moved = false;
    if (turn->bus->fast_state == FAST_GIVEN_UP || now_ns() < polled->speed_retry_ns)
        return;
    if (device_change_speed(device, turn, turn->bus->fast_baud) == SENSORHAL_OK) {
        polled->just_moved = true;
        polled->speed_pause_ns = 0;
        return;
    }
    /* Where the rate has worked, the device may rather have been switched off just now. */
    if (device_was_lost_in_move(device))
        add_trouble(polled, turn->bus->fast_state == FAST_PROVED ? LOST_DEVICE : TROUBLE_LIMIT,
                    "does not answer");
    polled->speed_pause_ns =
        shorter(longer(2 * polled->speed_pause_ns, SHORTEST_RETRY_NS), LONGEST_RETRY_NS);
    polled->speed_retry_ns = now_ns() + polled->speed_pause_ns;
}

/* Old firmware does not always fall back, so a device that stays silent is called again. */
static void bring_home(sensorhal_device *device, struct turn *turn)
{
    const bool is_missing = device->answered_ns < device->called_back_ns;

    if (device->baud != device->home_baud ||
        (is_missing && now_ns() > device->falls_back_ns + device->scheme->speed_lasts_ns))
        device_call_back(device, turn, turn->bus->fast_baud, device->home_baud);
}

void fast_baud_review(struct polled_device *polled, struct turn *turn, sensorhal_status outcome)
{
    sensorhal_device *const device = polled->device;
    const sensorhal_bus *const bus = turn->bus;

    if (bus->fast_baud == 0 || bus->port.descriptor < 0 || outcome == SENSORHAL_E_MISMATCH)
        return;
    if (device->baud == bus->fast_baud && outcome != SENSORHAL_E_BUSY)
        score_poll(polled, turn, outcome == SENSORHAL_OK);
    else if (outcome == SENSORHAL_OK)
        speed_up(polled, turn);
    if (bus->fast_state == FAST_GIVEN_UP)
        bring_home(device, turn);
}
