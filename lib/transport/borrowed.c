/* A port that another program on this machine has, and lends through a local socket. */
#include "lib/transport/borrowed.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/holder.h"
#include "lib/transport/port.h"
#include "lib/transport/stream.h"
#include "lib/transport/tcp.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* The lender replies to every frame, so it is waited for as long as it may hold one, and more. */
#define REPLY_NS MILLISECONDS(SENSORHAL_CHANGE_DEADLINE_MS + 3000)
#define RETRY_NS MILLISECONDS(20)

enum { VAIN_LOOKS_MAX = 3 };

struct loan {
    pid_t lender;
    char name[SENSORHAL_LENT_NAME_SIZE];
    int64_t reply_due_ns; /* 0 while no reply is to come. */
};

bool borrowed_name(const struct port *port, char name[SENSORHAL_LENT_NAME_SIZE])
{
    uint32_t number = port->transport->usual_number;
    char path[PATH_MAX];
    struct stat node;

    if (port->transport == &modbus_transport)
        return false;
    if (number != 0) {
        tcp_split(port->target, path, &number);
        text_format(name, SENSORHAL_LENT_NAME_SIZE, "sensorhal/%u/%u/%s", (unsigned)geteuid(),
                    (unsigned)number, path);
        return true;
    }
    port_get_path(port, path);
    if (stat(path, &node) != 0)
        return false;
    text_format(name, SENSORHAL_LENT_NAME_SIZE, "sensorhal/%llx:%llx",
                (unsigned long long)node.st_dev, (unsigned long long)node.st_ino);
    return true;
}

static bool find_holder(const struct port *port, struct holder *holder)
{
    char path[PATH_MAX];

    port_get_path(port, path);
    return port->transport->usual_number == 0 && holder_of_lock(path, holder);
}

/*
 * Anybody can take the name, and a lender keeps it for a moment after its port has gone, while
 * another port may get the same numbers. So it must have the lock, where that can be seen.
 */
static bool is_trusted(const struct port *port, const struct ucred *lender)
{
    struct holder holder;

    if (lender->pid == getpid())
        return false;
    if (port->transport->usual_number != 0 || lender->pid == 0 || !holder_sees_locks())
        return lender->uid == geteuid();
    return (lender->uid == geteuid() || geteuid() == 0) && find_holder(port, &holder) &&
           holder.process == lender->pid;
}

static sensorhal_status open_loan(struct port *port, const struct deadline *deadline,
                                  sensorhal_error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    struct ucred lender;
    socklen_t size = sizeof lender;

    (void)deadline;
    if (!borrowed_name(port, address.sun_path + 1))
        return SENSORHAL_E_PORT;

    const size_t length = offsetof(struct sockaddr_un, sun_path) + 1 + strlen(address.sun_path + 1);
    const int descriptor = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        return SENSORHAL_E_PORT;

    const bool found = connect(descriptor, (struct sockaddr *)&address, (socklen_t)length) == 0 &&
                       getsockopt(descriptor, SOL_SOCKET, SO_PEERCRED, &lender, &size) == 0 &&
                       is_trusted(port, &lender);
    struct loan *const loan = found ? malloc(sizeof *loan) : NULL;
    if (!loan) {
        close(descriptor);
        return found ? FAIL_MEMORY(error) : SENSORHAL_E_PORT;
    }
    *loan = (struct loan){.lender = lender.pid};
    text_copy(loan->name, sizeof loan->name, address.sun_path + 1);
    port->state = loan;
    port->descriptor = descriptor;
    port->fixed_baud = true;
    port->node = 0;
    return SENSORHAL_OK;
}

static void close_loan(struct port *port)
{
    free(port->state);
    if (port->opener == getpid())
        shutdown(port->descriptor, SHUT_RDWR);
    close(port->descriptor);
}

static sensorhal_status send_frame(struct port *port, const uint8_t *bytes, size_t size,
                                   const struct deadline *deadline, sensorhal_error *error)
{
    const sensorhal_lent_head head = {port->began_ns, port->urgent ? SENSORHAL_FRAME_URGENT : 0};
    uint8_t message[sizeof head + SENSORHAL_FRAME_SIZE];

    if (size > SENSORHAL_FRAME_SIZE)
        return FAIL(error, SENSORHAL_E_PORT, "the frame is too long for a borrowed port");
    memcpy(message, &head, sizeof head);
    memcpy(message + sizeof head, bytes, size);
    ((struct loan *)port->state)->reply_due_ns = now_ns() + REPLY_NS;
    return tcp_send(port, message, sizeof head + size, deadline, error);
}

static sensorhal_status blame_lender(const struct loan *loan, const char *what,
                                     sensorhal_error *error)
{
    return FAIL(error, SENSORHAL_E_PORT, "the command that has the port (process %d) %s",
                (int)loan->lender, what);
}

/* A lender also lets go of an adapter that has been pulled, which comes back as another node. */
static sensorhal_status note_lender_left(struct port *port, sensorhal_error *error)
{
    const struct loan *const loan = port->state;
    char name[SENSORHAL_LENT_NAME_SIZE];

    port->lender_left = borrowed_name(port, name) && strcmp(name, loan->name) == 0;
    return blame_lender(loan, "has let go of it", error);
}

/* A reply without an answer is the lender's word that the device has been silent. */
static sensorhal_status receive_reply(struct port *port, uint8_t *bytes, size_t capacity,
                                      size_t *size, const struct deadline *deadline,
                                      sensorhal_error *error)
{
    struct loan *const loan = port->state;
    struct deadline patient = *deadline;
    uint8_t reply[1 + UINT8_MAX + SENSORHAL_FRAME_SIZE];
    size_t length = 0;

    patient.at_ns = longer(deadline->at_ns, loan->reply_due_ns);

    const sensorhal_status status =
        stream_receive(port, reply, sizeof reply, &length, &patient, error);
    if (status == SENSORHAL_E_PORT)
        return note_lender_left(port, error);
    if (status == SENSORHAL_E_TIMEOUT && loan->reply_due_ns != 0) {
        port->comes_free = true;
        return blame_lender(loan, "does not reply; it may have been paused, as by Ctrl-Z", error);
    }
    if (status != SENSORHAL_OK)
        return status;

    const size_t start = 1 + (size_t)reply[0];
    if (length < start || length - start > capacity)
        return blame_lender(loan, "is of another version", error);
    loan->reply_due_ns = 0;
    text_format(port->remark, sizeof port->remark, "%.*s", reply[0], (const char *)reply + 1);
    text_make_printable(port->remark);
    *size = length - start;
    memcpy(bytes, reply + start, *size);
    return *size > 0 ? SENSORHAL_OK : SENSORHAL_E_TIMEOUT;
}

/* The lender withdraws a waiting change when its connection ends. */
static bool retract(struct port *port)
{
    return ((const struct loan *)port->state)->reply_due_ns == 0;
}

static const struct transport borrowed_transport = {
    .open = open_loan,
    .close = close_loan,
    .send = send_frame,
    .receive = receive_reply,
    .retract = retract,
};

/* Another user's "watch" neither lends to us nor ends. */
static sensorhal_status give_up_on(struct port *port, const struct holder *holder,
                                   sensorhal_error *error)
{
    port->comes_free = !holder->lends || holder->is_same_user || geteuid() == 0;
    if (holder->lends && port->comes_free)
        return FAIL(error, SENSORHAL_E_LOCKED,
                    "the port is in use by \"%s\" (process %d), which does not lend it yet; it may "
                    "be waiting for a device, or have been paused",
                    holder->name, (int)holder->process);
    return SENSORHAL_E_LOCKED;
}

/*
 * A command that has the port and does not lend it may be just starting, or about to end. A port
 * that is changing hands shows no holder, so one look is not enough to give up.
 */
sensorhal_status borrowed_open_any(struct port *port, const struct deadline *deadline,
                                   sensorhal_error *error)
{
    for (unsigned vain_looks = 0;;) {
        struct deadline pause = *deadline;
        struct holder holder;

        port->via = &borrowed_transport;
        if (open_loan(port, deadline, error) == SENSORHAL_OK)
            return SENSORHAL_OK;
        port->via = port->transport;

        const sensorhal_status status = port->via->open(port, deadline, error);
        if (status != SENSORHAL_E_LOCKED)
            return status;
        if (find_holder(port, &holder) && holder.is_ours && !holder.is_gateway) {
            vain_looks = 0;
            if (now_ns() > deadline->at_ns)
                return give_up_on(port, &holder, error);
        } else if (++vain_looks == VAIN_LOOKS_MAX) {
            return status;
        }
        pause.at_ns = now_ns() + RETRY_NS;
        if (deadline_wait(&pause, -1, 0) == SENSORHAL_E_CANCELLED)
            return status;
    }
}
