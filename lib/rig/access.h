/* The lists of who may connect to a gateway and who may write. */
#ifndef LIB_RIG_ACCESS_H
#define LIB_RIG_ACCESS_H

#include "lib/rig/document.h"
#include "lib/rig/network.h"

enum { RIG_NETWORKS_MAX = 1024 };

struct access_list {
    char *text; /* All of it in one spelling. NULL if the file has no such list. */
    struct network *networks;
    size_t count;
};

/* Reads every line of [gateway] with the key. `list` starts as zeros, and must be freed. */
sensorhal_status access_list_read(struct access_list *list, const struct document *document,
                                  const char *key, sensorhal_error *error);
void access_list_free(struct access_list *list);

/* A list that is not in the file admits everybody, and an empty one nobody. */
bool access_list_admits(const struct access_list *list, const struct network *address);

#endif
