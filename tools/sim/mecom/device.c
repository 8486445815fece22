/* The life of a simulated MeCom device: starting, listening, saving, failing and restarting. */
#include "tools/sim/mecom/device.h"

#include "tools/sim/mecom/lookup_table.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/timers.h"
#include "tools/sim/mecom/traits.h"
#include "tools/sim/model/random.h"

#include <stdio.h>

#define RESET_DELAY (200 * NS_PER_MS)
#define AUTO_SAVE_DELAY (500 * NS_PER_MS)
#define FALL_BACK_DELAY (5 * NS_PER_S)
#define STEP (20 * NS_PER_MS)

enum { STEPS_MAX = 100, INTERFACES = 3, BOOT_ACTIVATED = 1 };
enum state { READY = 1, RUN = 2, IN_ERROR = 3, IN_BOOTLOADER = 4, ABOUT_TO_RESET = 5 };
enum flash_status { SAVED, SAVING, SAVING_DISABLED };

static bool is_armed(const struct mecom_device *device, enum timer timer)
{
    return device->timers[timer] != SIM_NEVER;
}

/* Arms a timer from a parameter in seconds, where 0 turns it off. */
static void arm_from(struct mecom_device *device, enum timer timer, uint16_t id)
{
    const double seconds = store_get(device, id, 1);

    if (seconds > 0)
        device_arm(device, timer, llround(fmin(seconds, 86400) * (double)NS_PER_S));
    else
        device->timers[timer] = SIM_NEVER;
}

static bool saves_by_itself(const struct mecom_device *device)
{
    return device_has_autosave(device) && store_get(device, ID_SAVING_DISABLED, 1) == 0;
}

static enum state state_of(const struct mecom_device *device)
{
    if (is_armed(device, TIMER_RESTART))
        return ABOUT_TO_RESET;
    if (device->bootloader.status != 0)
        return IN_BOOTLOADER;
    return device->error != 0 ? IN_ERROR : device->running ? RUN : READY;
}

static enum flash_status flash_status_of(const struct mecom_device *device)
{
    if (is_armed(device, TIMER_SAVED) || is_armed(device, TIMER_AUTO_SAVE))
        return SAVING;
    return device_has_autosave(device) && !saves_by_itself(device) ? SAVING_DISABLED : SAVED;
}

void device_feed_watchdog(struct mecom_device *device)
{
    arm_from(device, TIMER_WATCHDOG, ID_WATCHDOG);
}

void device_publish(struct mecom_device *device)
{
    store_put(device, ID_DEVICE_TYPE, 1, device->model);
    store_put(device, ID_SERIAL_NUMBER, 1, device->serial);
    store_put(device, ID_FIRMWARE, 1, device->firmware);
    store_put(device, ID_FIRMWARE_FLOAT, 1, device->firmware / 100.0);
    store_put(device, ID_STATE, 1, state_of(device));
    store_put(device, ID_FLASH_STATUS, 1, flash_status_of(device));
}

void device_raise(struct mecom_device *device, uint32_t error)
{
    char other[32];

    snprintf(other, sizeof other, "Simulated error %u", error);
    device->error = error;
    store_put(device, ID_ERROR, 1, error);
    store_put(device, ID_ERROR_INSTANCE, 1, error != 0);
    store_put_text(device, ID_ERROR_TEXT, 1,
                   error == 0                      ? ""
                   : error == ERROR_EMERGENCY_STOP ? "Emergency stop"
                   : error == ERROR_WATCHDOG       ? "Communication watchdog"
                   : error == ERROR_FLASH          ? "Saving to flash failed"
                                                   : other);
}

void device_begin_reset(struct mecom_device *device)
{
    if (!is_armed(device, TIMER_RESTART))
        device_arm(device, TIMER_RESTART, RESET_DELAY);
}

void device_begin_save(struct mecom_device *device)
{
    device_arm(device, TIMER_SAVED, device->save_time);
}

void device_changed(struct mecom_device *device, const struct slot *slot)
{
    const struct parameter *const row = slot->row;

    if (row->id == device->family->address_id && !device_defers_address(device))
        device->address = (uint8_t)slot->bits;
    if (row->id == ID_RESET && slot->bits == 1)
        device_begin_reset(device);
    if (row->id == ID_WATCHDOG)
        arm_from(device, TIMER_WATCHDOG, ID_WATCHDOG);
    if (device->family->written)
        device->family->written(device, slot);
}

void device_written(struct mecom_device *device, const struct slot *slot)
{
    if (!(slot->row->flags & VOLATILE) && saves_by_itself(device))
        device_arm(device, TIMER_AUTO_SAVE, AUTO_SAVE_DELAY);
    device_changed(device, slot);
}

static void start(struct mecom_device *device)
{
    device->starts++;
    store_load(device);
    for (size_t i = 0; i < TIMER_COUNT; i++)
        device->timers[i] = SIM_NEVER;
    device->address = (uint8_t)store_get(device, device->family->address_id, 1);
    if (store_get(device, ID_BASE_BAUD, 1) > 0)
        device->base_baud = (uint32_t)store_get(device, ID_BASE_BAUD, 1);
    device->base.baud = device->base_baud;
    device->fall_back_at = SIM_NEVER;
    device->running = false;
    device->bootloader = (struct bootloader){.image_size = device->bootloader.image_size,
                                             .image_crc = device->bootloader.image_crc};
    device_raise(device, 0);
    store_put(device, ID_STARTUP_VALUE, 1, (int32_t)(sim_random(&device->base.random) >> 33));
    if (device->family->start)
        device->family->start(device);
    if (device->base.frozen)
        store_freeze(device);
    device_publish(device);
}

static void start_again(struct mecom_device *device, const char *event)
{
    device->base.counts.reboots++;
    device->silent_until = 0;
    start(device);
    sim_journal_event(&device->base, event);
}

void device_reboot(struct sim_device *base)
{
    start_again((struct mecom_device *)base, "rebooted");
}

static void restart(struct mecom_device *device)
{
    const bool installing = device->bootloader.installing;

    if (installing)
        device->firmware = device->next_firmware ? device->next_firmware : device->firmware + 10;
    start_again(device, "restarted");
    device->silent_until =
        device->base.now + (installing ? device->update_time : device->restart_time);
}

static void save(struct mecom_device *device)
{
    device->base.counts.flash++;
    if (device->save_fails)
        device_raise(device, ERROR_FLASH);
    else
        store_save(device);
    sim_journal_event(&device->base, "saved");
}

static void bite(struct mecom_device *device)
{
    if (device->error != 0)
        return;
    device_raise(device, ERROR_WATCHDOG);
    sim_journal_event(&device->base, "tripped");
}

static void finish_bootloader_step(struct mecom_device *device)
{
    if (device->bootloader.pending > BOOT_ACTIVATED)
        device->bootloader.old_errors = 0;
    device->bootloader.status |= device->bootloader.pending;
    device->bootloader.pending = 0;
}

/* A long gap takes longer steps, so that catching up never costs much. */
static void run_until(struct mecom_device *device, int64_t time)
{
    const int64_t step = sim_later(STEP, (time - device->base.now) / STEPS_MAX);

    do {
        const int64_t span = sim_sooner(step, sim_later(time - device->base.now, 0));

        device->base.now += span;
        if (device->family->step && !device->base.frozen)
            device->family->step(device, sim_seconds(span));
    } while (device->base.now < time);
}

static enum timer next_timer(const struct mecom_device *device)
{
    enum timer next = 0;

    for (enum timer timer = 0; timer < TIMER_COUNT; timer++) {
        if (device->timers[timer] < device->timers[next])
            next = timer;
    }
    return next;
}

int64_t device_next_event(const struct mecom_device *device)
{
    return device->timers[next_timer(device)];
}

void device_advance(struct sim_device *base, int64_t now)
{
    static void (*const expire[TIMER_COUNT])(struct mecom_device *) = {
        [TIMER_RESTART] = restart,
        [TIMER_AUTO_SAVE] = save,
        [TIMER_SAVED] = save,
        [TIMER_WATCHDOG] = bite,
        [TIMER_BOOTLOADER] = finish_bootloader_step,
        [TIMER_ANALYSED] = table_finish_analysis,
    };
    struct mecom_device *const device = (struct mecom_device *)base;

    for (enum timer timer; device->timers[timer = next_timer(device)] <= now;) {
        run_until(device, device->timers[timer]);
        device->timers[timer] = SIM_NEVER;
        expire[timer](device);
    }
    run_until(device, now);
    if (device->fall_back_at <= now) {
        device->fall_back_at = SIM_NEVER;
        base->baud = device->base_baud;
    }
    device_publish(device);
}

static bool is_at_its_rate(const struct sim_device *base, const struct sim_request *request)
{
    /*
     * A pseudo-terminal shows its rate as it is now, not as it was when the bytes were written. A
     * host that broadcasts CS waits for no answer, and may have switched already.
     */
    if (request->mecom.address == MECOM_ADDRESS_SILENT && sim_same(request->name, "CS") &&
        request->former_baud == base->baud)
        return true;
    return request->baud == base->baud;
}

bool device_hears(struct sim_device *base, const struct sim_request *request)
{
    struct mecom_device *const device = (struct mecom_device *)base;
    const uint8_t address = request->mecom.address;

    if (request->protocol != SIM_MECOM)
        return false;
    if (sim_sooner(device_next_event(device), device->fall_back_at) <= request->time)
        device_advance(base, request->time);
    if (request->time < device->silent_until || !is_at_its_rate(base, request))
        return false;

    /* A frame for any address keeps a changed rate alive. */
    if (device->fall_back_at != SIM_NEVER || sim_same(request->name, "CS"))
        device->fall_back_at = request->time + FALL_BACK_DELAY;
    return address == device->address ||
           (!device->routed && (address == MECOM_ADDRESS_ANY || address == MECOM_ADDRESS_SILENT));
}

void device_describe(struct sim_device *base, struct sim_reply *reply)
{
    struct mecom_device *const device = (struct mecom_device *)base;

    /* A step of no time lets the outputs follow the latest change. */
    run_until(device, base->now);
    sim_say(
        reply, "%u %u %s%s%s%s%s", device->model, device->serial, device->running ? "on" : "off",
        device->error != 0 ? ",error" : "", is_armed(device, TIMER_SAVED) ? ",saving" : "",
        is_armed(device, TIMER_RESTART) ? ",resetting" : "", table_runs(device) ? ",profile" : "");
}

void device_leave_factory(struct mecom_device *device)
{
    store_factory_reset(device);
    store_put(device, device->family->address_id, 1, device->address);
    for (unsigned interface = 1; interface <= INTERFACES; interface++)
        store_put(device, ID_BASE_BAUD, (uint8_t)interface, device->base_baud);
    store_save(device);
    start(device);
}
