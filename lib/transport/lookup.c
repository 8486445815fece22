/* Finding a host's addresses by a deadline, which getaddrinfo() does not have. */
#include "lib/transport/lookup.h"

#include "lib/base/error.h"
#include "lib/base/sync.h"
#include "lib/base/text.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct host_lookup {
    atomic_int owners; /* The thread and the port. The last to let go frees it. */
    int descriptor;    /* An eventfd, readable once it has ended. */
    char host[NI_MAXHOST];
    char service[NI_MAXSERV];

    /* The thread's, until `ended`. */
    int result;
    struct addrinfo *addresses;
    atomic_bool ended;
};

static int get_addresses(const char *host, const char *service, int flags,
                         struct addrinfo **addresses)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV | flags};

    return getaddrinfo(host, service, &hints, addresses);
}

void lookup_abandon(struct host_lookup *lookup)
{
    if (!lookup || atomic_fetch_sub(&lookup->owners, 1) > 1)
        return;
    if (lookup->addresses)
        freeaddrinfo(lookup->addresses);
    close(lookup->descriptor);
    free(lookup);
}

static void *run(void *argument)
{
    struct host_lookup *const lookup = argument;

    lookup->result = get_addresses(lookup->host, lookup->service, 0, &lookup->addresses);
    atomic_store(&lookup->ended, true);
    eventfd_write(lookup->descriptor, 1);
    lookup_abandon(lookup);
    return NULL;
}

/* Returns 0 or an errno. */
static int begin(const char *host, const char *service, struct host_lookup **begun)
{
    struct host_lookup *const lookup = calloc(1, sizeof *lookup);
    pthread_t thread;

    if (!lookup)
        return ENOMEM;
    atomic_init(&lookup->owners, 2);
    text_copy(lookup->host, sizeof lookup->host, host);
    text_copy(lookup->service, sizeof lookup->service, service);
    lookup->descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);

    const int cause = lookup->descriptor < 0 ? errno : thread_start(&thread, run, lookup);
    if (lookup->descriptor >= 0 && cause == 0) {
        pthread_detach(thread);
        *begun = lookup;
        return 0;
    }
    if (lookup->descriptor >= 0)
        close(lookup->descriptor);
    free(lookup);
    return cause;
}

sensorhal_status lookup_host(struct host_lookup **pending, const char *host, uint16_t port,
                             const struct deadline *deadline, struct addrinfo **addresses,
                             sensorhal_error *error)
{
    char service[NI_MAXSERV];

    text_format(service, sizeof service, "%u", (unsigned)port);
    if (get_addresses(host, service, AI_NUMERICHOST, addresses) == 0)
        return SENSORHAL_OK;

    const int cause = *pending ? 0 : begin(host, service, pending);
    struct host_lookup *const lookup = *pending;
    if (!lookup)
        return FAIL(error, SENSORHAL_E_SYSTEM, "cannot look for the host: %s", ERRNO_TEXT(cause));
    if (deadline_wait(deadline, lookup->descriptor, POLLIN) == SENSORHAL_E_CANCELLED)
        return FAIL(error, SENSORHAL_E_CANCELLED, "cancelled");
    if (!atomic_load(&lookup->ended))
        return FAIL(error, SENSORHAL_E_PORT,
                    "cannot find the host: the name server has not answered; check it, or give the "
                    "host's address");

    const int result = lookup->result;
    *addresses = lookup->addresses;
    lookup->addresses = NULL;
    lookup_abandon(lookup);
    *pending = NULL;
    if (result != 0)
        return FAIL(error, SENSORHAL_E_PORT, "cannot find the host: %s", gai_strerror(result));
    return SENSORHAL_OK;
}
