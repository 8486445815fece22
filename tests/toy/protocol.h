/*
 * The protocol of an invented humidifier. A request is ">ADDRESS NUMBER COMMAND\r", and its answer
 * is "<ADDRESS NUMBER RESULT\r", where a refusal is "E" and a code.
 */
#ifndef TESTS_TOY_PROTOCOL_H
#define TESTS_TOY_PROTOCOL_H

#include "lib/bus/transaction.h"

enum { TOY_RESULT_SIZE = 32 };

sensorhal_status toy_ask(struct turn *turn, enum effect effect, const char *command,
                         char result[TOY_RESULT_SIZE]);

#endif
