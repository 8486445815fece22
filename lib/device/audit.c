/* Collecting an audit's findings and the device's answers, whatever its make. */
#include "lib/device/audit.h"

#include "lib/base/text.h"
#include "lib/device/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct finding {
    sensorhal_severity severity;
    char text[400];
};

struct sensorhal_audit {
    struct finding *findings; /* By severity, and within one as they came. */
    size_t count;
    FILE *out;
    char *text;
    size_t size;
    bool out_of_memory;
    sensorhal_progress_fn progress;
    void *user;
};

const char *sensorhal_severity_name(sensorhal_severity severity)
{
    static const char *const names[] = {"danger", "warning", "note"};

    return (unsigned)severity < COUNT_OF(names) ? names[severity] : NULL;
}

void audit_find(sensorhal_audit *audit, sensorhal_severity severity, const char *format, ...)
{
    struct finding *const findings =
        reallocarray(audit->findings, audit->count + 1, sizeof *findings);
    size_t place = 0;
    va_list arguments;

    if (!findings) {
        audit->out_of_memory = true;
        return;
    }
    audit->findings = findings;
    while (place < audit->count && findings[place].severity <= severity)
        place++;
    memmove(&findings[place + 1], &findings[place], (audit->count++ - place) * sizeof *findings);
    findings[place].severity = severity;
    va_start(arguments, format);
    text_vformat(findings[place].text, sizeof findings[place].text, format, arguments);
    va_end(arguments);
}

void audit_record(sensorhal_audit *audit, const char *format, ...)
{
    char piece[512];
    va_list arguments;

    va_start(arguments, format);
    text_vformat(piece, sizeof piece, format, arguments);
    va_end(arguments);
    fputs(piece, audit->out);
}

void audit_progress(const sensorhal_audit *audit, double done)
{
    if (audit->progress)
        audit->progress("Asking the device", done, audit->user);
}

static sensorhal_status run(sensorhal_device *device, sensorhal_audit *audit,
                            sensorhal_error *error)
{
    sensorhal_identity identity;
    struct session session;

    session_init(&session, device, PRIORITY_READ, error);

    sensorhal_status status = session_begin(&session);
    if (status != SENSORHAL_OK)
        return status;

    const struct driver *const driver = device_driver(device);
    session_end(&session, SENSORHAL_OK);
    if (!driver->audit)
        return TURN_FAIL(&session.turn, SENSORHAL_E_UNSUPPORTED, "%s",
                         driver->scheme->relays
                             ? "an audit needs the device's own port, not a gateway's"
                             : "its driver has no audit");
    sensorhal_device_get_identity(device, &identity);
    audit_record(
        audit,
        "# What a device answered to \"sensorhal audit\". \"sensorhal sim --from\" plays it.\n"
        "format = sensorhal-audit 1\naddress = %s\n# %s with firmware %s, by sensorhal %s\n\n",
        identity.address, identity.model, identity.firmware, sensorhal_version());
    status = driver->audit(device, audit, error);
    audit_record(audit, "\n");
    for (size_t i = 0; i < audit->count; i++)
        audit_record(audit, "# %s: %s\n", sensorhal_severity_name(audit->findings[i].severity),
                     audit->findings[i].text);
    audit_record(audit, "end\n");
    return status;
}

sensorhal_status sensorhal_device_audit(sensorhal_device *device, sensorhal_progress_fn progress,
                                        void *user, sensorhal_audit **audit, sensorhal_error *error)
{
    sensorhal_audit *const made = calloc(1, sizeof *made);

    *audit = NULL;
    if (made)
        made->out = open_memstream(&made->text, &made->size);
    if (!made || !made->out) {
        free(made);
        return FAIL_MEMORY(error);
    }
    made->progress = progress;
    made->user = user;

    sensorhal_status status = run(device, made, error);
    const bool lost = ferror(made->out) || made->out_of_memory;
    if ((fclose(made->out) != 0 || lost) && status == SENSORHAL_OK)
        status = FAIL_MEMORY(error);
    if (status == SENSORHAL_OK)
        *audit = made;
    else
        sensorhal_audit_close(made);
    return status;
}

const char *sensorhal_audit_finding(const sensorhal_audit *audit, size_t index,
                                    sensorhal_severity *severity)
{
    if (index >= audit->count)
        return NULL;
    if (severity)
        *severity = audit->findings[index].severity;
    return audit->findings[index].text;
}

const char *sensorhal_audit_text(const sensorhal_audit *audit)
{
    return audit->text;
}

void sensorhal_audit_close(sensorhal_audit *audit)
{
    if (!audit)
        return;
    free(audit->findings);
    free(audit->text);
    free(audit);
}
