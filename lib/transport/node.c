/* Ports that are a device node or an interface, with options. */
#include "lib/transport/node.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/port.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static bool take_value(const struct node_option *option, const char *text)
{
    if (!option->words) {
        const char *const rest = text_scan_unsigned(text, option->most, option->value);

        return rest && *rest == '\0' && *option->value >= option->least;
    }
    for (*option->value = 0; option->words[*option->value]; ++*option->value) {
        if (text_same(text, option->words[*option->value]))
            return true;
    }
    return false;
}

/* `given` has a bit for each option. */
static sensorhal_status take_option(const char *text, const struct node_option *options,
                                    unsigned *given, sensorhal_error *error)
{
    for (size_t i = 0; options[i].name; i++) {
        const char *const rest = text_after(text, options[i].name);

        if (!rest || *rest != '=')
            continue;
        if (*given & 1U << i)
            return FAIL(error, SENSORHAL_E_INVALID, "\"%s\" is given twice", options[i].name);
        *given |= 1U << i;
        if (!take_value(&options[i], rest + 1))
            return FAIL(error, SENSORHAL_E_INVALID, "\"%s\" takes %s", options[i].name,
                        options[i].takes);
        return SENSORHAL_OK;
    }
    error_set(error, SENSORHAL_E_INVALID, "\"%.32s\" is not an option of this port; it has", text);
    for (size_t i = 0; options[i].name; i++)
        error_append(error, "%s %s= (%s)", i == 0 ? "" : ",", options[i].name, options[i].takes);
    return SENSORHAL_E_INVALID;
}

/* Cuts the text at its first comma. Returns what was before it, without the spaces around that. */
static const char *next_part(char **text)
{
    char *part = strsep(text, ",");

    part += strspn(part, " ");
    for (size_t length = strlen(part); length > 0 && part[length - 1] == ' '; length--)
        part[length - 1] = '\0';
    return part;
}

sensorhal_status node_parse(const char *target, const struct node_option *options,
                            char path[PATH_MAX], sensorhal_error *error)
{
    char copy[PATH_MAX];
    char *rest = copy;
    unsigned given = 0;
    sensorhal_status status = SENSORHAL_OK;

    if (strlen(target) >= sizeof copy)
        return FAIL(error, SENSORHAL_E_INVALID, "the port's name is too long");
    text_copy(copy, sizeof copy, target);
    text_copy(path, PATH_MAX, next_part(&rest));
    if (*path == '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "name the device node before the options");
    while (rest && status == SENSORHAL_OK)
        status = take_option(next_part(&rest), options, &given, error);
    return status;
}

sensorhal_status node_open(const char *path, const char *kind, const char *group, int *descriptor,
                           sensorhal_error *error)
{
    *descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (*descriptor >= 0 && flock(*descriptor, LOCK_EX | LOCK_NB) == 0)
        return SENSORHAL_OK;

    const int cause = errno;
    if (*descriptor >= 0)
        close(*descriptor);
    if (cause == ENOENT)
        return FAIL(error, SENSORHAL_E_PORT,
                    "no such port; check that the interface is enabled and that the kernel's %s "
                    "module is loaded",
                    kind);
    return port_cannot_open(path, cause, group, error);
}

/* The lock is given up by name, since a child after fork() may keep the node open. */
void node_close(struct port *port)
{
    if (port->opener == getpid())
        flock(port->descriptor, LOCK_UN);
    close(port->descriptor);
    free(port->state);
}

sensorhal_status node_wait(const struct deadline *deadline, int64_t at_ns)
{
    struct deadline sooner = *deadline;

    sooner.at_ns = shorter(at_ns, deadline->at_ns);
    if (deadline_wait(&sooner, -1, 0) == SENSORHAL_E_CANCELLED)
        return SENSORHAL_E_CANCELLED;
    return at_ns <= deadline->at_ns ? SENSORHAL_OK : SENSORHAL_E_TIMEOUT;
}
