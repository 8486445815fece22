/* The kinds of value that a rig file's keys take. */
#ifndef LIB_RIG_VALUES_H
#define LIB_RIG_VALUES_H

#include "lib/rig/document.h"

struct key;

/* Checks an entry's value, puts it in its one spelling, and sets its number if it has one. */
typedef sensorhal_status value_fn(const struct key *key, struct entry *entry,
                                  sensorhal_error *error);

enum key_use {
    KEY_OPTIONAL,
    KEY_REQUIRED,
    KEY_LIST /* It may be repeated, and may be empty. */
};

struct key {
    const char *name;
    const char *example;
    value_fn *check;       /* NULL if whoever uses the value checks it. */
    const char *otherwise; /* The default that sensorhal_rig_setting() gives. */
    const char *words[2];  /* For value_word(). */
    uint32_t least;        /* For value_whole() and value_duration(), which counts in ms. */
    uint32_t most;
    enum key_use use;
    bool may_be_off; /* The value may also be the word "off", whose number is 0. */
};

value_fn value_whole;
value_fn value_modbus_unit;
value_fn value_duration;
value_fn value_switch;
value_fn value_word;
value_fn value_amount; /* Any number from 0 up. */
value_fn value_serial;
value_fn value_listener;
value_fn value_broker;
value_fn value_topic;

/* Returns whether the text is one of the ways to write "off". */
bool value_is_off(const char *text);

#endif
