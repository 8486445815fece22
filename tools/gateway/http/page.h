/* The status page's files, which are built into the command. */
#ifndef TOOLS_GATEWAY_HTTP_PAGE_H
#define TOOLS_GATEWAY_HTTP_PAGE_H

#include <stddef.h>

struct page_file {
    const char *path;
    const char *type;
    const unsigned char *bytes;
    size_t size;
};

/* Returns NULL if there is no such file. */
const struct page_file *page_find(const char *path);

#endif
