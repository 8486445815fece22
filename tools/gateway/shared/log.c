/* A log that never makes its caller wait, and that counts repeats instead of printing them. */
#include "tools/gateway/shared/log.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/common/thread.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    TEXT_SIZE = 1280,
    SUBJECT_SIZE = 128,
    BUFFER_SIZE = 64 * 1024,
    TOPICS = 128,
    SHOWN_IN_FULL = 3,  /* A person who does the same thing again sees it in its place. */
    SUMMARY_MS = 10000, /* How long repeats and losses are counted before they are reported. */
    EVENT_BURST = 200,
    EVENT_SPACING_MS = 100, /* After a burst. */
    CLOSE_WAIT_MS = 1000,
};

/* The latest line about one subject. */
struct topic {
    int64_t printed_ms;
    unsigned shown;
    uint64_t repeats;
    char subject[SUBJECT_SIZE];
    char text[TEXT_SIZE];
};

struct log {
    int descriptor;
    const char *prefix;
    pthread_t writer;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool closing;
    int64_t summary_due_ms; /* 0 while nothing is being counted. */
    int64_t events_paid_ms; /* Each event moves this on; too far ahead of now is too fast. */
    uint64_t lost;
    size_t size;
    char buffer[BUFFER_SIZE];
    char outgoing[BUFFER_SIZE]; /* The writer's own. */
    struct topic topics[TOPICS];
};

static void plan_summary(struct log *log)
{
    if (log->summary_due_ms != 0)
        return;
    log->summary_due_ms = steady_ms() + SUMMARY_MS;
    pthread_cond_signal(&log->changed);
}

static void lose(struct log *log, uint64_t messages)
{
    log->lost += messages;
    plan_summary(log);
}

static bool append(struct log *log, const char *text, const char *suffix)
{
    char *const line = log->buffer + log->size;
    const size_t room = BUFFER_SIZE - log->size;
    char stamp[UTC_TEXT_SIZE];
    const int size =
        snprintf(line, room, "%s%s %s%s\n", log->prefix, utc_text(utc_ns(), stamp), text, suffix);

    if (size < 0 || (size_t)size >= room)
        return false;
    for (size_t i = strlen(log->prefix); i + 1 < (size_t)size; i++) {
        if ((unsigned char)line[i] < ' ' || line[i] == 0x7F)
            line[i] = '?';
    }
    log->size += (size_t)size;
    pthread_cond_signal(&log->changed);
    return true;
}

static void report_repeats(struct log *log, struct topic *topic)
{
    char suffix[48];

    if (topic->repeats == 0)
        return;
    snprintf(suffix, sizeof suffix, " (repeated %" PRIu64 " time%s)", topic->repeats,
             topic->repeats == 1 ? "" : "s");
    if (!append(log, topic->text, suffix))
        lose(log, topic->repeats);
    topic->repeats = 0;
    topic->printed_ms = steady_ms();
}

static void summarize(struct log *log)
{
    char text[96];

    log->summary_due_ms = 0;
    snprintf(text, sizeof text, "%" PRIu64 " messages came too fast and were left out", log->lost);
    if (log->lost > 0 && append(log, text, ""))
        log->lost = 0;
    for (size_t i = 0; i < TOPICS; i++)
        report_repeats(log, &log->topics[i]);
}

/* Returns the subject's topic, or else the one that has been quiet for longest. */
static struct topic *find_topic(struct log *log, const char *subject)
{
    struct topic *oldest = &log->topics[0];

    for (size_t i = 0; i < TOPICS; i++) {
        struct topic *const topic = &log->topics[i];

        if (strncmp(topic->subject, subject, SUBJECT_SIZE - 1) == 0)
            return topic;
        if (topic->printed_ms < oldest->printed_ms)
            oldest = topic;
    }
    return oldest;
}

static bool pay_for_event(struct log *log, int64_t now)
{
    if (log->events_paid_ms < now)
        log->events_paid_ms = now;
    if (log->events_paid_ms - now >= (int64_t)EVENT_BURST * EVENT_SPACING_MS)
        return false;
    log->events_paid_ms += EVENT_SPACING_MS;
    return true;
}

static void say(struct log *log, const char *subject, const char *text, bool is_event)
{
    const int64_t now = steady_ms();

    if (!log)
        return;
    pthread_mutex_lock(&log->lock);
    struct topic *const topic = find_topic(log, subject);
    const bool again = strcmp(topic->text, text) == 0 &&
                       (topic->repeats > 0 || now - topic->printed_ms < SUMMARY_MS);
    if (again && topic->shown >= SHOWN_IN_FULL) {
        topic->repeats++;
        plan_summary(log);
    } else if (is_event && !pay_for_event(log, now)) {
        lose(log, 1);
    } else {
        report_repeats(log, topic);
        snprintf(topic->subject, sizeof topic->subject, "%.*s", SUBJECT_SIZE - 1, subject);
        copy_text(topic->text, sizeof topic->text, text);
        topic->printed_ms = now;
        topic->shown = again ? topic->shown + 1 : 1;
        if (!append(log, text, ""))
            lose(log, 1);
    }
    pthread_mutex_unlock(&log->lock);
}

void log_event(struct log *log, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    say(log, text, text, true);
}

void log_state(struct log *log, const char *subject, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    say(log, subject, text, false);
}

void log_always(struct log *log, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!log)
        return;
    pthread_mutex_lock(&log->lock);
    if (!append(log, text, ""))
        lose(log, 1);
    pthread_mutex_unlock(&log->lock);
}

/* The descriptor is shared with other processes, so it is taken as it is, blocking or not. */
static void write_out(int descriptor, const char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(descriptor, bytes, size);

        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return;
        }
    }
}

static struct timespec timespec_from_ms(int64_t ms)
{
    return (struct timespec){.tv_sec = (time_t)(ms / 1000), .tv_nsec = (long)(ms % 1000 * 1000000)};
}

static void *run_writer(void *argument)
{
    struct log *const log = argument;

    pthread_mutex_lock(&log->lock);
    while (log->size > 0 || log->summary_due_ms != 0 || !log->closing) {
        const size_t size = log->size;

        if (size > 0) {
            memcpy(log->outgoing, log->buffer, size);
            log->size = 0;
            pthread_mutex_unlock(&log->lock);
            write_out(log->descriptor, log->outgoing, size);
            pthread_mutex_lock(&log->lock);
        }
        if (log->summary_due_ms != 0 && (log->closing || steady_ms() >= log->summary_due_ms))
            summarize(log);
        if (log->size > 0 || log->closing)
            continue;
        if (log->summary_due_ms == 0) {
            pthread_cond_wait(&log->changed, &log->lock);
        } else {
            const struct timespec due =
                timespec_from_ms(awake_ns() / NS_PER_MS + log->summary_due_ms - steady_ms());
            pthread_cond_timedwait(&log->changed, &log->lock, &due);
        }
    }
    pthread_mutex_unlock(&log->lock);
    return NULL;
}

static void destroy(struct log *log)
{
    pthread_cond_destroy(&log->changed);
    pthread_mutex_destroy(&log->lock);
    free(log);
}

struct log *log_open(int descriptor, const char *prefix)
{
    struct log *const log = calloc(1, sizeof *log);
    pthread_condattr_t monotonic;

    if (!log)
        return NULL;
    log->descriptor = descriptor;
    log->prefix = prefix;
    pthread_mutex_init(&log->lock, NULL);
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&log->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);

    const int failure = start_thread(&log->writer, run_writer, log);
    if (failure != 0) {
        destroy(log);
        errno = failure;
        return NULL;
    }
    return log;
}

void log_close(struct log *log)
{
    if (!log)
        return;
    pthread_mutex_lock(&log->lock);
    log->closing = true;
    pthread_cond_signal(&log->changed);
    pthread_mutex_unlock(&log->lock);

    /* A writer that is stuck keeps its memory, and ends with the process. */
    const struct timespec deadline = timespec_from_ms(utc_ns() / NS_PER_MS + CLOSE_WAIT_MS);
    if (pthread_timedjoin_np(log->writer, NULL, &deadline) == 0)
        destroy(log);
    else
        pthread_detach(log->writer);
}
