/*
 * What the user has set for a device's points. It is kept by name, because it may be given before
 * the device has said what it is, and is applied to each layout that the device then gets.
 */
#ifndef LIB_DEVICE_RULES_H
#define LIB_DEVICE_RULES_H

#include "lib/model/layout.h"

enum rule_kind { RULE_USER_POINT, RULE_UNIT, RULE_LIMITS, RULE_POLLED, RULE_WRITABLE };

struct rule {
    enum rule_kind kind;
    char name[POINT_NAME_SIZE];     /* For the last two kinds, a pattern or an action. */
    char unit[SENSORHAL_UNIT_SIZE]; /* The user point's own, the one to show, or the limits'. */
    struct range limits;
    sensorhal_point point; /* This and the next are for a user point. */
    char source[48];
};

/* All zeros is none. */
struct rules {
    struct rule *list;
    size_t count;
    bool polled_by_number; /* `polled` replaces the rules of that kind. */
    bool polled[SENSORHAL_POINTS];
};

/* Adds a rule in place of any of the same kind and name. Returns false when out of memory. */
bool rules_add(struct rules *rules, const struct rule *rule);

/* Returns NULL if there is none. */
const struct rule *rules_find(const struct rules *rules, enum rule_kind kind, const char *name);

void rules_free(struct rules *rules);

void rules_add_user_points(const struct rules *rules, struct layout *layout);

/* Sets units, limits and flags. Applying the same rules again changes nothing. */
void rules_apply(const struct rules *rules, struct layout *layout);

/* Returns whether "zero" or "p1.zero" names this action of this channel. */
bool rule_names_action(const char *name, const struct channel *channel, sensorhal_action action);

#endif
