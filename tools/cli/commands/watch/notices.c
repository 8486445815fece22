/* The buses' latest notices, kept for the live table, which printing them would spoil. */
#include "tools/cli/commands/watch/notices.h"

#include "tools/cli/output/report.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

void notices_add(const sensorhal_bus *bus, const char *text, void *user)
{
    struct notices *const notices = user;
    struct notice notice = {.time_ns = utc_ns()};
    const size_t port = strlen(sensorhal_bus_port(bus));
    char time[UTC_TEXT_SIZE];

    if (!isatty(STDERR_FILENO))
        report("%s %s", utc_text(notice.time_ns, time), text);

    /* A port's name can fill a narrow window by itself, so it goes last. */
    if (strncmp(text, sensorhal_bus_port(bus), port) == 0 && strncmp(text + port, ": ", 2) == 0)
        snprintf(notice.text, sizeof notice.text, "%s (%s)", text + port + 2,
                 sensorhal_bus_name(bus));
    else
        copy_text(notice.text, sizeof notice.text, text);
    pthread_mutex_lock(&notices->lock);
    memmove(notices->latest, notices->latest + 1, (NOTICES_KEPT - 1) * sizeof notice);
    notices->latest[NOTICES_KEPT - 1] = notice;
    pthread_mutex_unlock(&notices->lock);
}

void notices_copy(struct notices *notices, struct notice latest[NOTICES_KEPT])
{
    pthread_mutex_lock(&notices->lock);
    memcpy(latest, notices->latest, sizeof notices->latest);
    pthread_mutex_unlock(&notices->lock);
}
