/* Finding the name that a mistyped word was meant to be. */
#include "lib/base/text.h"

#include <string.h>

enum { WORD_MAX = 96 };

static bool same_letter(char a, char b)
{
    return text_same((const char[]){a, '\0'}, (const char[]){b, '\0'});
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Counts the letters that must be added, dropped, changed, or swapped with their neighbour. */
static size_t edit_distance(const char *word, size_t length, const char *name)
{
    size_t rows[3][WORD_MAX + 1] = {{0}};
    size_t i = 0;

    for (size_t j = 0; j <= length; j++)
        rows[0][j] = j;
    for (; name[i] != '\0'; i++) {
        const size_t *const before = rows[(i + 2) % 3];
        const size_t *const above = rows[i % 3];
        size_t *const row = rows[(i + 1) % 3];

        row[0] = i + 1;
        for (size_t j = 0; j < length; j++) {
            const size_t changed = above[j] + (same_letter(name[i], word[j]) ? 0 : 1);

            row[j + 1] = least(changed, least(above[j + 1], row[j]) + 1);
            if (i > 0 && j > 0 && same_letter(name[i], word[j - 1]) &&
                same_letter(name[i - 1], word[j]))
                row[j + 1] = least(row[j + 1], before[j - 1] + 1);
        }
    }
    return rows[i % 3][length];
}

int sensorhal_name_suggest(const char *word, const char *const *names, size_t count)
{
    const size_t length = word ? strlen(word) : 0;
    const size_t tolerance = length < 2 ? 0 : length < 6 ? 1 : length < 12 ? 2 : 3;
    size_t best_cost = SIZE_MAX;
    int best = -1;

    if (length == 0 || length > WORD_MAX)
        return -1;
    for (size_t i = 0; i < count; i++) {
        if (!names[i])
            continue;

        const size_t distance = edit_distance(word, length, names[i]);
        const bool shortened = length >= 3 && text_after(names[i], word);
        /* A shortened name ranks behind one slip of the finger, and ahead of two. */
        const size_t cost = shortened && distance > 1 ? 3 : 2 * distance;

        if ((shortened || distance <= tolerance) && cost < best_cost) {
            best_cost = cost;
            best = (int)i;
        }
    }
    return best;
}
