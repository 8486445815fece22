/* The names of a point's values, where a driver learns them from the device. */
#include "lib/model/labels.h"

#include "lib/base/text.h"
#include "lib/model/vocabulary.h"

#include <stdlib.h>
#include <string.h>

enum { LABELS_MAX = 64 };

struct label_set {
    struct label_set *next;
    const char *labels[LABELS_MAX + 1];
    char text[];
};

/* Labels count from 0, so they end at the first gap. */
static void split(struct label_set *set)
{
    char *rest = set->text;

    for (uint32_t count = 0; rest && count < LABELS_MAX; count++) {
        uint32_t value;
        const char *const sign = text_scan_unsigned(strsep(&rest, ","), LABELS_MAX, &value);

        if (!sign || *sign != '=' || value != count)
            return;
        set->labels[count] = sign + 1;
    }
}

static bool are_same(const char *const *a, const char *const *b)
{
    while (*a && *b && strcmp(*a, *b) == 0) {
        a++;
        b++;
    }
    return !*a && !*b;
}

static const char *const *find_same(const struct label_set *sets, const char *const *labels)
{
    for (size_t i = 0; i < TERMS; i++) {
        if (terms[i].labels && are_same(terms[i].labels, labels))
            return terms[i].labels;
    }
    for (; sets; sets = sets->next) {
        if (are_same(sets->labels, labels))
            return sets->labels;
    }
    return NULL;
}

bool labels_keep(struct label_set **sets, const char *text, const char *const **labels)
{
    const size_t size = strlen(text) + 1;
    struct label_set *const set = calloc(1, sizeof *set + size);

    if (!set)
        return false;
    memcpy(set->text, text, size);
    split(set);
    *labels = find_same(*sets, set->labels);
    if (*labels || !set->labels[0]) {
        free(set);
        return true;
    }
    set->next = *sets;
    *sets = set;
    *labels = set->labels;
    return true;
}

void labels_free(struct label_set *sets)
{
    while (sets) {
        struct label_set *const next = sets->next;

        free(sets);
        sets = next;
    }
}
