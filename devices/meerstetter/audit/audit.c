/*
 * Asking a Meerstetter device for its parameters. All 65535 IDs would take many minutes, so it is
 * asked for each ten in which a table has one: that is where new ones have come so far.
 */
#include "devices/meerstetter/audit/audit.h"

#include "devices/meerstetter/audit/compare.h"
#include "devices/meerstetter/parameters/list.h"
#include "devices/meerstetter/parameters/notation.h"
#include "devices/meerstetter/parameters/session.h"
#include "lib/base/text.h"

#include <string.h>

enum { GROUP = 10, GROUPS = UINT16_MAX / GROUP + 1, INSTANCES_MAX = 32 };

struct asking {
    sensorhal_audit *audit;
    bool wanted[GROUPS];
    unsigned group;
};

static void want_tables(struct asking *asking, const struct mecom_entry *const *tables)
{
    for (; *tables; tables++) {
        for (const struct mecom_entry *entry = *tables; entry->name; entry++)
            asking->wanted[entry->id / GROUP] = true;
    }
}

static sensorhal_status try_command(struct turn *turn, sensorhal_audit *audit, const char *payload,
                                    sensorhal_severity severity, const char *loss)
{
    enum { ANSWER_SIZE = 64 };
    struct mecom_call call = {payload, strlen(payload), ANSWER_SIZE, .effect = EFFECT_NONE};
    const sensorhal_status status = mecom_call(turn, &call);

    if (!mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        return turn_refused(turn, status) ? SENSORHAL_OK : status;
    audit_record(audit, "lacks = %.3s\n", payload);
    if (loss)
        audit_find(audit, severity, "it lacks the command %.3s, so %s", payload, loss);
    return SENSORHAL_OK;
}

static sensorhal_status begin(struct mecom_session *session, void *context)
{
    struct asking *const asking = context;
    sensorhal_audit *const audit = asking->audit;
    const struct mecom_state *const state = device_state(session->base.device);
    char caveat[SENSORHAL_CAVEAT_SIZE];

    want_tables(asking, session->family->tables);
    for (size_t i = 0; (!session->family->editions || session->family->is_partial) && family_at(i);
         i++)
        want_tables(asking, family_at(i)->tables);
    if (!session->family->editions)
        audit_find(audit, SENSORHAL_WARNING,
                   "no driver knows the %s, so only its identity was compared",
                   session->base.identity.model);
    edition_caveat(session->family, &session->edition, caveat, sizeof caveat);
    if (session->edition.unsettled || session->edition.newer)
        audit_find(audit, session->edition.unsettled ? SENSORHAL_DANGER : SENSORHAL_WARNING, "%s",
                   caveat);
    audit_record(audit, "identification = %s\n", state->words);

    /* Each asks for parameter 100. */
    sensorhal_status status = try_command(&session->base.turn, audit, "?VM006401", SENSORHAL_NOTE,
                                          "access and instances are not told");
    if (status == SENSORHAL_OK)
        status = try_command(&session->base.turn, audit, "?VL006401", SENSORHAL_NOTE, NULL);
    if (status == SENSORHAL_OK)
        status = try_command(&session->base.turn, audit, "?VX01006401", SENSORHAL_NOTE,
                             "polling is slower");
    audit_record(
        audit,
        "\n# ID = type, access, instances, elements, minimum, maximum, and each instance's value.\n"
        "# Texts and arrays are not read, so no license key is here.\n");
    return status;
}

static bool is_single_number(const struct mecom_meta *meta)
{
    return meta->elements == 1 && meta->type != MECOM_LATIN1 && meta->type != MECOM_BYTE;
}

/* Where the device does not tell how many instances there are, they are counted. */
static sensorhal_status read_values(struct turn *turn, uint16_t id, struct mecom_meta *meta,
                                    uint64_t *bits, size_t *count)
{
    const size_t most =
        meta->complete && meta->instances < INSTANCES_MAX ? meta->instances : INSTANCES_MAX;
    sensorhal_status status = SENSORHAL_OK;

    for (*count = 0; *count < most && meta->readable && is_single_number(meta); ++*count) {
        const struct mecom_parameter parameter = {id, (uint8_t)(*count + 1), (uint8_t)meta->type};

        status = interface_read(turn, parameter, &bits[*count]);
        if (status != SENSORHAL_OK)
            break;
    }
    if (!meta->complete)
        meta->instances = (uint8_t)(*count > 0 ? *count : 1);
    return turn_refused(turn, status) ? SENSORHAL_OK : status;
}

static void record(sensorhal_audit *audit, uint16_t id, const struct mecom_entry *entry,
                   const struct mecom_meta *meta, const uint64_t *bits, size_t count)
{
    static const char *const accesses[] = {"-", "r", "w", "rw"};
    char texts[2][SENSORHAL_NUMBER_SIZE];

    audit_record(audit, "%u = %s %s %u %u %s %s", id,
                 sensorhal_mecom_type_name((sensorhal_mecom_type)meta->type),
                 accesses[meta->readable + 2 * meta->writable], meta->instances,
                 (unsigned)meta->elements, notation_number(meta->type, meta->minimum, texts[0]),
                 notation_number(meta->type, meta->maximum, texts[1]));
    for (size_t i = 0; i < count; i++)
        audit_record(audit, " %s", notation_number(meta->type, bits[i], texts[0]));
    audit_record(audit, "%s%s\n", entry ? "  # " : "", entry ? entry->name : "");
}

static sensorhal_status ask(struct mecom_session *session, struct asking *asking, uint16_t id)
{
    struct turn *const turn = &session->base.turn;
    const struct mecom_entry *const entry = catalog_by_id(&session->edition, id);
    const struct mecom_state *const state = device_state(session->base.device);
    uint64_t bits[INSTANCES_MAX];
    struct mecom_meta meta;
    size_t count = 0;
    sensorhal_status status =
        mecom_learn(turn, (struct mecom_parameter){id, 1, MECOM_INT32}, entry, &meta);

    if (status == SENSORHAL_OK && !(entry && entry->flags & SENSORHAL_MECOM_LICENSE))
        status = read_values(turn, id, &meta, bits, &count);
    /* Without "?VM" and "?VL", only the read shows whether it is there. */
    if (mecom_lacks(turn, status) ||
        (status == SENSORHAL_OK && !meta.complete && is_single_number(&meta) && count == 0)) {
        audit_compare(asking->audit, state, id, NULL);
        return SENSORHAL_OK;
    }
    if (status == SENSORHAL_E_PROTOCOL && entry) {
        audit_find(asking->audit, SENSORHAL_DANGER,
                   "%s (%u): the device's answers about it are malformed, or of two types",
                   entry->name, id);
        return SENSORHAL_OK;
    }
    if (status != SENSORHAL_OK)
        return turn_refused(turn, status) || status == SENSORHAL_E_PROTOCOL ? SENSORHAL_OK : status;
    record(asking->audit, id, entry, &meta, bits, count);
    audit_compare(asking->audit, state, id, &meta);
    return SENSORHAL_OK;
}

static sensorhal_status ask_group(struct mecom_session *session, void *context)
{
    struct asking *const asking = context;
    sensorhal_status status = SENSORHAL_OK;

    for (unsigned id = asking->group * GROUP;
         id < (asking->group + 1) * GROUP && id <= UINT16_MAX && status == SENSORHAL_OK; id++)
        status = ask(session, asking, (uint16_t)id);
    return status;
}

sensorhal_status mecom_audit(sensorhal_device *device, sensorhal_audit *audit,
                             sensorhal_error *error)
{
    struct asking asking = {.audit = audit};
    struct mecom_session session;
    double total = 0;
    double done = 0;

    mecom_session_init(&session, device, PRIORITY_READ, error);
    session.needs_commands = "an audit";

    sensorhal_status status = mecom_session_step(&session, begin, &asking);
    for (size_t i = 0; i < GROUPS; i++)
        total += asking.wanted[i];
    for (; asking.group < GROUPS && status == SENSORHAL_OK; asking.group++) {
        if (!asking.wanted[asking.group])
            continue;
        audit_progress(audit, done++ / total);
        status = mecom_session_step(&session, ask_group, &asking);
    }
    return status;
}
