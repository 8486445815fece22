/* Installing firmware through the bootloader, in the sequence that the families' documents give. */
#include "devices/meerstetter/firmware/firmware.h"

#include "devices/meerstetter/parameters/session.h"
#include "lib/bus/connection.h"
#include "lib/bus/notice.h"
#include "lib/device/speed.h"
#include "protocols/mecom/download.h"

#include <math.h>
#include <string.h>

#define CHECK_NS MILLISECONDS(50)
#define STAGE_LIMIT_NS SECONDS(30)
#define USUAL_SILENCE_NS SECONDS(60) /* What the vendor's program allows for installing. */
#define SILENCE_LIMIT_NS SECONDS(120)
#define RESTART_LIMIT_NS                                                    \
    SECONDS(2) /* If it is still its old self by then, it missed the order. \
                */

enum { RECORDS_PER_PACKET = 10, TRIES = 3 };

struct update {
    struct mecom_session session;
    const sensorhal_mecom_firmware *firmware;
    uint32_t fast_baud;
    uint32_t old_baud;     /* 0 while the rate has not been changed. */
    int64_t falls_back_ns; /* When a device that was lost at the fast rate is back. */
    enum mecom_boot_command command;
    uint32_t boot_status;
    size_t sent;
    bool has_old_error; /* An earlier download's error has been showing since this one began. */
    bool activated;     /* The device may be in its bootloader. */
    bool ordered;       /* The order to install may have reached it, */
    bool acknowledged;  /* or has for certain. */
};

static sensorhal_status control(struct mecom_session *session, void *context)
{
    struct update *const update = context;
    const sensorhal_status status =
        mecom_control_bootloader(&session->base.turn, update->command, &update->boot_status);

    if (status == SENSORHAL_OK && !(update->boot_status & MECOM_BOOT_FAILED))
        update->has_old_error = false;
    return status;
}

static sensorhal_status send_command(struct update *update, enum mecom_boot_command command)
{
    update->command = command;
    return mecom_session_download_step(&update->session, control, update);
}

static sensorhal_status fail_with_status(struct update *update, sensorhal_status status,
                                         const char *what)
{
    char words[768];

    mecom_explain_boot_status(update->boot_status, words, sizeof words);
    return SESSION_FAIL(&update->session.base, status, "%s (%s)", what, words);
}

static bool is_silence(sensorhal_status status)
{
    return status == SENSORHAL_E_NO_ANSWER || status == SENSORHAL_E_BUSY ||
           status == SENSORHAL_E_UNCONFIRMED || status == SENSORHAL_E_PROTOCOL;
}

/* Waits until the bits in `mask` are as in `wanted`. A device that is erasing may not answer. */
static sensorhal_status await_status(struct update *update, uint32_t mask, uint32_t wanted,
                                     const char *failure)
{
    const int64_t end_ns = now_ns() + STAGE_LIMIT_NS;

    for (;;) {
        sensorhal_status status = turn_sleep(&update->session.base.turn, CHECK_NS);

        if (status == SENSORHAL_OK)
            status = send_command(update, MECOM_BOOT_ASK);
        if (status != SENSORHAL_OK && (!is_silence(status) || now_ns() > end_ns))
            return status;
        if (status != SENSORHAL_OK)
            continue;
        if ((update->boot_status & mask) == wanted)
            return SENSORHAL_OK;
        if (update->boot_status & MECOM_BOOT_FAILED && !update->has_old_error)
            return fail_with_status(update, SENSORHAL_E_REFUSED, failure);
        if (now_ns() > end_ns)
            return fail_with_status(update, SENSORHAL_E_TIMEOUT, failure);
    }
}

/* An error from an earlier download may linger until the memory is cleared. */
static sensorhal_status prepare(struct update *update)
{
    session_progress(&update->session.base, "Clearing the update memory", 0);

    sensorhal_status status = send_command(update, MECOM_BOOT_ASK);
    if (status != SENSORHAL_OK)
        return status;
    update->has_old_error = update->boot_status & MECOM_BOOT_FAILED;
    status = send_command(update, MECOM_BOOT_ACTIVATE);
    update->activated |= status == SENSORHAL_OK || status == SENSORHAL_E_UNCONFIRMED;
    if (status == SENSORHAL_OK)
        status = await_status(update, MECOM_BOOT_ACTIVATED, MECOM_BOOT_ACTIVATED,
                              "the bootloader has not started");
    if (status == SENSORHAL_OK)
        status = send_command(update, MECOM_BOOT_CLEAR);
    if (status == SENSORHAL_OK)
        status = await_status(update, MECOM_BOOT_CLEARED | MECOM_BOOT_VALID | MECOM_BOOT_FAILED,
                              MECOM_BOOT_CLEARED, "the update memory has not been cleared");
    if (status == SENSORHAL_E_TIMEOUT && update->has_old_error)
        error_append(update->session.base.turn.error,
                     "; the error may be an earlier update's, so reset the device and try again");
    return status;
}

static sensorhal_status send_packet(struct mecom_session *session, void *context)
{
    struct update *const update = context;
    const char *const start = update->firmware->records + update->sent;
    size_t size = 0;

    for (int i = 0; i < RECORDS_PER_PACKET && start[size] != '\0'; i++) {
        const size_t record = 1 + strcspn(start + size + 1, ":");

        if (size + record > MECOM_STREAM_MAX)
            break;
        size += record;
    }
    update->sent += size;

    const sensorhal_status status =
        mecom_stream_firmware(&session->base.turn, start, size, &update->boot_status);
    if (status == SENSORHAL_OK && update->boot_status & MECOM_BOOT_FAILED)
        return fail_with_status(update, SENSORHAL_E_REFUSED, "the device has refused the image");
    return status;
}

/*
 * Without its answer, nothing tells whether a packet arrived. Leaving it out and sending it twice
 * could both spoil the image, so the download starts over.
 */
static sensorhal_status download(struct update *update)
{
    const size_t length = update->firmware->length;
    sensorhal_status status = SENSORHAL_E_UNCONFIRMED;

    for (int try = 0; try < TRIES && is_silence(status); try++) {
        status = prepare(update);
        for (update->sent = 0; update->sent < length && status == SENSORHAL_OK;) {
            session_progress(&update->session.base,
                             try == 0 ? "Sending the image" : "Sending the image again",
                             (double)update->sent / (double)length);
            status = mecom_session_download_step(&update->session, send_packet, update);
        }
    }
    if (status != SENSORHAL_OK)
        return status;
    session_progress(&update->session.base, "Checking the image", 0);
    return await_status(update, MECOM_BOOT_VALID | MECOM_BOOT_FAILED, MECOM_BOOT_VALID,
                        "the device has not called the image valid");
}

static void settle_for_less(struct update *update, uint32_t baud, const char *why)
{
    bus_notice(update->session.base.turn.bus, "%s %u baud, so the image goes at %u", why,
               (unsigned)baud, (unsigned)mecom_session_baud(&update->session));
}

/* Where the device, the port or the cable will not have the rate, the image goes more slowly. */
static sensorhal_status speed_up(struct mecom_session *session, void *context)
{
    struct update *const update = context;
    struct turn *const turn = &session->base.turn;
    const uint32_t old_baud = mecom_session_baud(session);

    if (update->fast_baud == 0)
        update->fast_baud = mecom_session_fast_baud(session);
    if (update->fast_baud == 0)
        return SENSORHAL_OK;
    if (turn_baud(turn) == 0)
        return SESSION_FAIL(&session->base, SENSORHAL_E_UNSUPPORTED,
                            "this port's rate is not set from here");

    const sensorhal_status status =
        device_change_speed(session->base.device, turn, update->fast_baud);
    if (status == SENSORHAL_OK)
        update->old_baud = old_baud;
    else if (turn_refused(turn, status) ||
             (is_silence(status) && !device_was_lost_in_move(session->base.device)))
        settle_for_less(update, update->fast_baud, "the device has not gone to");
    else if (status == SENSORHAL_E_UNSUPPORTED)
        settle_for_less(update, update->fast_baud, "the port does not have");
    else if (is_silence(status))
        settle_for_less(update, update->fast_baud, "the cable or the adapter does not carry");
    else
        return status;
    update->falls_back_ns = session->base.device->falls_back_ns;
    return SENSORHAL_OK;
}

static sensorhal_status slow_down(struct mecom_session *session, void *context)
{
    return device_change_speed(session->base.device, &session->base.turn,
                               ((const struct update *)context)->old_baud);
}

/* This has a session of its own, so that it is done after a cancellation too. */
static void put_rate_back(struct update *update)
{
    struct mecom_session after;

    if (update->old_baud == 0)
        return;
    mecom_session_init_after(&after, &update->session);
    /* The device may still be busy with a packet. */
    if (mecom_session_download_step(&after, slow_down, update) != SENSORHAL_OK)
        update->falls_back_ns = mecom_session_call_back(&after, update->old_baud);
    update->old_baud = 0;
}

static sensorhal_status await_fall_back(struct update *update)
{
    return turn_sleep(&update->session.base.turn, update->falls_back_ns - now_ns());
}

static sensorhal_status note_lost_packets(struct mecom_session *session, void *context)
{
    struct update *const update = context;

    (void)session;
    settle_for_less(update, update->fast_baud, "the cable or the adapter loses packets at");
    return SENSORHAL_OK;
}

static sensorhal_status download_at_best_rate(struct update *update)
{
    sensorhal_status status = mecom_session_step(&update->session, speed_up, update);

    if (status == SENSORHAL_OK)
        status = await_fall_back(update);
    if (status == SENSORHAL_OK)
        status = download(update);

    const bool was_fast = update->old_baud != 0 && update->old_baud != update->fast_baud;
    put_rate_back(update);
    if (!was_fast || !is_silence(status))
        return status;
    status = await_fall_back(update);
    if (status == SENSORHAL_OK)
        status = mecom_session_download_step(&update->session, note_lost_packets, update);
    return status == SENSORHAL_OK ? download(update) : status;
}

/* The status is read in the same step, so that no restart can come between it and the order. */
static sensorhal_status order_install(struct mecom_session *session, void *context)
{
    struct update *const update = context;
    sensorhal_status status =
        mecom_control_bootloader(&session->base.turn, MECOM_BOOT_ASK, &update->boot_status);

    if (status != SENSORHAL_OK)
        return status;
    if ((update->boot_status & (MECOM_BOOT_VALID | MECOM_BOOT_FAILED)) != MECOM_BOOT_VALID)
        return fail_with_status(update, SENSORHAL_E_REFUSED, "the image is valid no more");
    status =
        mecom_control_bootloader(&session->base.turn, MECOM_BOOT_INSTALL, &update->boot_status);
    if (status == SENSORHAL_OK && update->boot_status & MECOM_BOOT_FAILED)
        return fail_with_status(update, SENSORHAL_E_REFUSED,
                                "the device will not install the image");
    update->acknowledged = status == SENSORHAL_OK;
    update->ordered = update->acknowledged || status == SENSORHAL_E_UNCONFIRMED;
    device_forget(session->base.device);
    return update->ordered ? SENSORHAL_OK : status;
}

/* Until it is back, it is identified anew each time. New firmware need not know the command. */
static sensorhal_status look_for_return(struct mecom_session *session, void *context)
{
    struct update *const update = context;

    update->boot_status = 0;

    const sensorhal_status status =
        mecom_control_bootloader(&session->base.turn, MECOM_BOOT_ASK, &update->boot_status);
    device_forget(session->base.device);
    return mecom_refused_with(&session->base.turn, status, MECOM_NO_COMMAND) ? SENSORHAL_OK
                                                                             : status;
}

/* An answer alone proves nothing, since the old firmware may still give a few. */
static sensorhal_status await_return(struct update *update)
{
    struct mecom_session *const session = &update->session;
    const uint32_t old_firmware = session->edition.version;
    const int64_t start_ns = now_ns();

    for (bool was_silent = false;;) {
        const int64_t waited_ns = now_ns() - start_ns;

        session_progress(&session->base, "Installing: do not switch the device off",
                         fmin((double)waited_ns / (double)USUAL_SILENCE_NS, 0.99));

        sensorhal_status status = turn_sleep(&session->base.turn, CHECK_NS);
        if (status == SENSORHAL_OK)
            status = mecom_session_step(session, look_for_return, update);
        if (status == SENSORHAL_OK &&
            (!(update->boot_status & MECOM_BOOT_VALID) ||
             session->edition.version != old_firmware || (was_silent && update->acknowledged)))
            return mecom_session_step(session, NULL, NULL);
        if (status == SENSORHAL_OK &&
            waited_ns > (update->acknowledged ? SILENCE_LIMIT_NS : RESTART_LIMIT_NS)) {
            update->ordered = update->acknowledged;
            return fail_with_status(update, SENSORHAL_E_TIMEOUT, "the device has not restarted");
        }
        if (status == SENSORHAL_E_CANCELLED)
            return status;
        if (status != SENSORHAL_OK && waited_ns > SILENCE_LIMIT_NS)
            return error_restate(session->base.turn.error, SENSORHAL_E_TIMEOUT);
        was_silent |= status != SENSORHAL_OK;
    }
}

static sensorhal_status install(struct update *update)
{
    sensorhal_status status = SENSORHAL_OK;

    for (int try = 0; try < TRIES && !update->ordered; try++) {
        status = mecom_session_step(&update->session, order_install, update);
        if (status != SENSORHAL_OK)
            return status;
        update->session.base.turn.priority = PRIORITY_READ; /* It looks at a device that is busy. */
        status = await_return(update);
        update->session.base.turn.priority = PRIORITY_WRITE;
    }
    return status;
}

sensorhal_status sensorhal_mecom_firmware_install(sensorhal_device *device,
                                                  const sensorhal_mecom_firmware *firmware,
                                                  uint32_t fast_baud,
                                                  sensorhal_progress_fn progress, void *user,
                                                  sensorhal_error *error)
{
    struct update update = {.firmware = firmware, .fast_baud = fast_baud};

    mecom_session_init(&update.session, device, PRIORITY_WRITE, error);
    update.session.needs_commands = "a firmware update";
    update.session.base.progress = progress;
    update.session.base.user = user;

    sensorhal_status status = download_at_best_rate(&update);
    if (status == SENSORHAL_OK)
        status = install(&update);
    if (status != SENSORHAL_OK && update.ordered)
        error_append(error, "; it was told to install the image, so do not switch it off before it "
                            "answers again");
    else if (status != SENSORHAL_OK)
        error_append(error, "; the old firmware is untouched%s",
                     update.activated ? ", and a reset leaves the bootloader" : "");
    return status;
}
