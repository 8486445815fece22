/* The lists of who may connect to a gateway and who may write. */
#include "lib/rig/access.h"

#include "lib/base/text.h"
#include "lib/rig/syntax.h"

#include <stdlib.h>
#include <string.h>

enum { LIST_TEXT_SIZE = RIG_NETWORKS_MAX * NETWORK_TEXT_SIZE };

static sensorhal_status add_items(struct access_list *list, char *rest, bool *none,
                                  sensorhal_error *error)
{
    for (const char *item; (item = syntax_take_item(&rest));) {
        if (text_same(item, "none")) {
            *none = true;
            continue;
        }
        if (list->count == RIG_NETWORKS_MAX)
            return FAIL(error, SENSORHAL_E_RIG,
                        "more addresses than the limit of %d; use networks such as 192.0.2.0/24",
                        RIG_NETWORKS_MAX);

        const sensorhal_status status = network_parse(item, &list->networks[list->count++], error);
        if (status != SENSORHAL_OK)
            return status;
    }
    if (*none && list->count > 0)
        return FAIL(error, SENSORHAL_E_RIG,
                    "has both \"none\" and addresses; keep one or the other");
    return SENSORHAL_OK;
}

sensorhal_status access_list_read(struct access_list *list, const struct document *document,
                                  const char *key, sensorhal_error *error)
{
    const struct section *const section = document_section(document, SECTION_GATEWAY, "");
    bool none = false;

    if (!section || !section_entry(section, key))
        return SENSORHAL_OK;
    list->text = malloc(LIST_TEXT_SIZE);
    list->networks = malloc(RIG_NETWORKS_MAX * sizeof *list->networks);
    if (!list->text || !list->networks)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < section->count; i++) {
        const struct entry *const entry = &section->entries[i];

        if (strcmp(entry->key, key) != 0)
            continue;

        const sensorhal_status status = add_items(list, entry->value, &none, error);
        if (status != SENSORHAL_OK)
            return document_blame_entry(document, entry, status, error);
    }
    text_copy(list->text, LIST_TEXT_SIZE, list->count > 0 ? "" : "none");
    for (size_t i = 0; i < list->count; i++)
        text_append(list->text, LIST_TEXT_SIZE, "%s%s", i > 0 ? ", " : "",
                    network_format(&list->networks[i], (char[NETWORK_TEXT_SIZE]){0}));
    return SENSORHAL_OK;
}

void access_list_free(struct access_list *list)
{
    free(list->text);
    free(list->networks);
    *list = (struct access_list){0};
}

bool access_list_admits(const struct access_list *list, const struct network *address)
{
    for (size_t i = 0; i < list->count; i++) {
        if (network_contains(&list->networks[i], address))
            return true;
    }
    return !list->text;
}
