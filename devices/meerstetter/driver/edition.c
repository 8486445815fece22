/* Finding out which edition of its family's firmware a device or a file has. */
#include "devices/meerstetter/driver/edition.h"

#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/numbering.h"
#include "lib/base/text.h"

#include <math.h>

enum { UNTOLD = -1, SIGNS_NEEDED = 2 };

/* `known` is NULL for an unknown edition. */
static struct edition make(const struct mecom_family *family, uint32_t type, uint32_t version,
                           const struct known_edition *known)
{
    struct edition edition = {family->tables, type, version, .version = version};

    if (!family->editions)
        return edition;
    edition.name = known ? known->name : UNKNOWN_EDITION;
    edition.unsettled = !known;
    edition.newer = version > family->editions->newest;
    if (known && known->rows_of != 0)
        edition.firmware = known->rows_of;
    return edition;
}

static bool covers(const struct known_edition *known, uint32_t version)
{
    return known->name && version >= known->since &&
           (known->before == 0 || version < known->before);
}

static sensorhal_status read_sign(struct turn *turn, const struct mecom_family *family,
                                  const struct sign *sign, uint32_t version, int32_t *answer)
{
    struct mecom_meta meta;
    uint64_t bits;

    *answer = UNTOLD;
    if (sign->kind == SIGN_VERSION) {
        *answer = version != 0 ? 0 : UNTOLD;
        return SENSORHAL_OK;
    }

    const struct mecom_parameter parameter = mecom_named(family, sign->parameter, 1);
    const sensorhal_status status = sign->kind == SIGN_PRESENCE
                                        ? interface_read(turn, parameter, &bits)
                                        : interface_read_meta(turn, parameter, &meta);

    if (sign->kind == SIGN_PRESENCE && (status == SENSORHAL_OK || mecom_lacks(turn, status)))
        *answer = status == SENSORHAL_OK;
    else if (status == SENSORHAL_OK && mecom_told_limits(&meta).maximum < INT32_MAX)
        *answer = (int32_t)fmax(mecom_told_limits(&meta).maximum, 0);
    /* Any other refusal may be a passing one, and must not decide for as long as it is open. */
    return mecom_lacks(turn, status) || mecom_refused_with(turn, status, MECOM_NO_COMMAND)
               ? SENSORHAL_OK
               : status;
}

static bool fits(const struct known_edition *known, uint32_t version, const int32_t *answers)
{
    for (size_t i = 0; i < EDITION_SIGNS; i++) {
        if (answers[i] != UNTOLD && answers[i] != known->answers[i])
            return false;
    }
    return version == 0 ? known->rows_of != 0 : covers(known, version);
}

sensorhal_status edition_find(struct turn *turn, const struct mecom_family *family, uint32_t type,
                              uint32_t version, struct edition *edition)
{
    const struct editions *const editions = family->editions;
    int32_t answers[EDITION_SIGNS] = {UNTOLD, UNTOLD, UNTOLD};
    const struct interface_facts facts = interface_facts(turn);
    size_t told = 0;

    *edition = make(family, type, version, NULL);
    /* Such an interface tells no limits, and lacks parameters that the device has. */
    if (facts.lacks_commands) {
        if (facts.edition && !edition->newer)
            edition_by_name(family, type, version, facts.edition, edition);
        return SENSORHAL_OK;
    }
    for (size_t i = 0; editions && i < EDITION_SIGNS && told < SIGNS_NEEDED; i++) {
        const sensorhal_status status =
            read_sign(turn, family, &editions->signs[i], version, &answers[i]);

        if (status != SENSORHAL_OK)
            return status;
        told += answers[i] != UNTOLD;
    }
    for (size_t i = 0; told == SIGNS_NEEDED && i < EDITIONS_MAX; i++) {
        if (fits(&editions->known[i], version, answers))
            *edition = make(family, type, version, &editions->known[i]);
    }
    return SENSORHAL_OK;
}

struct edition edition_unasked(const struct mecom_family *family, uint32_t type, uint32_t version)
{
    struct edition edition = make(family, type, version, NULL);

    edition.unasked = edition.unsettled;
    return edition;
}

sensorhal_status edition_settle(struct turn *turn, const struct mecom_family *family,
                                struct edition *edition)
{
    return edition->unasked ? edition_find(turn, family, edition->type, edition->version, edition)
                            : SENSORHAL_OK;
}

bool edition_matters(const struct mecom_family *family, const struct edition *edition,
                     const char *name)
{
    const struct mecom_entry *const entry = catalog_by_name(edition, name);

    for (size_t i = 0; edition->unasked && i < EDITIONS_MAX; i++) {
        const struct known_edition *const known = &family->editions->known[i];
        const struct edition other = make(family, edition->type, edition->version, known);

        if (!fits(known, edition->version, known->answers))
            continue;
        if (catalog_by_name(&other, name) != entry ||
            (entry && (catalog_by_id(&other, entry->id) != catalog_by_id(edition, entry->id) ||
                       entry_labels(entry, &other) != entry_labels(entry, edition))))
            return true;
    }
    return false;
}

struct edition edition_by_version(const struct mecom_family *family, uint32_t type,
                                  uint32_t version)
{
    const struct editions *const editions = family->editions;

    for (size_t i = 0; editions && i < EDITIONS_MAX; i++) {
        if (editions->signs[0].kind == SIGN_VERSION && version != 0 &&
            version <= editions->newest && covers(&editions->known[i], version))
            return make(family, type, version, &editions->known[i]);
    }
    return make(family, type, version, NULL);
}

bool edition_by_name(const struct mecom_family *family, uint32_t type, uint32_t version,
                     const char *name, struct edition *edition)
{
    const struct known_edition *known = NULL;

    for (size_t i = 0; family->editions && i < EDITIONS_MAX; i++) {
        if (family->editions->known[i].name && text_same(family->editions->known[i].name, name))
            known = &family->editions->known[i];
    }
    *edition = make(family, type, version, known);
    return known || text_same(name, UNKNOWN_EDITION);
}

void edition_caveat(const struct mecom_family *family, const struct edition *edition, char *text,
                    size_t size)
{
    *text = '\0';
    if (edition->newer)
        text_format(text, size,
                    "firmware %u.%02u is newer than our tables, which end at %u.%02u and may miss "
                    "settings",
                    (unsigned)edition->version / 100, (unsigned)edition->version % 100,
                    family->editions->newest / 100U, family->editions->newest % 100U);
    if (edition->unsettled)
        text_append(text, size,
                    "%s is of no edition that we know, so values that differ between editions "
                    "have no names and are not restored%s",
                    edition->newer ? "; it" : "the firmware",
                    edition->newer ? ""
                                   : "; it may be newer than our tables, which may miss settings");
    if (family->is_partial)
        text_append(
            text, size,
            "%sonly some of this family's parameters are known, so a backup misses settings",
            *text != '\0' ? "; " : "");
}
