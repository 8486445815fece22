/* Listing the USB serial adapters. */
#include "lib/base/text.h"

#include <dirent.h>
#include <errno.h>
#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define LASTING_NAMES "/dev/serial/by-id"

/* Gives the link that stays the same when the adapters are numbered anew, or else the node. */
static void find_lasting_name(const char *node, char name[PATH_MAX])
{
    DIR *const folder = opendir(LASTING_NAMES);
    char target[PATH_MAX];
    bool found = false;

    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));) {
        text_format(name, PATH_MAX, LASTING_NAMES "/%s", entry->d_name);
        found = realpath(name, target) && strcmp(target, node) == 0;
    }
    if (folder)
        closedir(folder);
    if (!found)
        text_copy(name, PATH_MAX, node);
}

sensorhal_status sensorhal_ports_list(sensorhal_port_fn found, void *user, sensorhal_error *error)
{
    struct sp_port **ports;

    if (sp_list_ports(&ports) != SP_OK)
        return FAIL(error, SENSORHAL_E_PORT, "cannot list the serial ports (%s); name one",
                    ERRNO_TEXT(errno));
    for (struct sp_port **port = ports; *port; port++) {
        const char *const told = sp_get_port_description(*port);
        char name[PATH_MAX];
        char description[256];

        if (sp_get_port_transport(*port) != SP_TRANSPORT_USB)
            continue;
        find_lasting_name(sp_get_port_name(*port), name);
        text_copy(description, sizeof description, told ? told : "");
        text_make_printable(description);
        found(name, description, user);
    }
    sp_free_port_list(ports);
    return SENSORHAL_OK;
}
