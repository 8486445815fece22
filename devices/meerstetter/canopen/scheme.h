/* Addresses like "canopen:10". */
#ifndef DEVICES_MEERSTETTER_CANOPEN_SCHEME_H
#define DEVICES_MEERSTETTER_CANOPEN_SCHEME_H

#include "lib/model/driver.h"

/* Its greeting is MeCom's, with the words of the family that the node's identity names. */
extern const struct scheme canopen_scheme;

#endif
