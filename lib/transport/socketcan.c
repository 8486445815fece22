/*
 * "can:": one of the kernel's CAN interfaces. Nothing that has been handed to it can be withdrawn,
 * so a change is sent only while the bus is taking our messages.
 */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/can.h"
#include "lib/transport/can_link.h"
#include "lib/transport/node.h"
#include "lib/transport/port.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <unistd.h>

/* The kernel drops its queue on a restart without a word, so a read is tried now and then. */
#define HELD_RETRY_NS SECONDS(1)

enum { GROUPS = 16, GROUP_SHIFT = 7 };

struct socketcan {
    char name[PATH_MAX];
    unsigned index;
    int lock;        /* The interface's folder in /sys, which stands in for a device node. */
    int64_t held_ns; /* When a message was sent that has not left yet, or 0. */
    bool holds_change;
    struct can_frame latest; /* The last that the kernel has taken. */
};

static sensorhal_status read_options(const char *target, char name[PATH_MAX], uint32_t *bitrate,
                                     sensorhal_error *error)
{
    const struct node_option table[] = {
        {"bitrate", "10000 to 1000000", bitrate, 10000, 1000000, NULL},
        {0},
    };

    *bitrate = 0;

    const sensorhal_status status = node_parse(target, table, name, error);
    if (status == SENSORHAL_OK && (strlen(name) >= IF_NAMESIZE || strpbrk(name, "/: ")))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "not the name of a network interface, such as can0; for an adapter on a serial "
                    "port, write slcan:/dev/ttyACM0");
    return status;
}

static sensorhal_status parse(const char *target, uint32_t *bitrate, sensorhal_error *error)
{
    char name[PATH_MAX];

    return read_options(target, name, bitrate, error);
}

static sensorhal_status explain(const char *name, int cause, sensorhal_error *error)
{
    if (cause == ENETDOWN)
        return FAIL(error, SENSORHAL_E_PORT,
                    "the interface is down; \"ip link set %s up type can bitrate RATE restart-ms "
                    "100\" brings it up",
                    name);
    if (cause == ENODEV || cause == ENXIO)
        return FAIL(error, SENSORHAL_E_PORT,
                    "no such CAN interface; check that the adapter is plugged in, and its name "
                    "with \"ip link\"");
    if (cause == EAFNOSUPPORT || cause == EPROTONOSUPPORT)
        return FAIL(error, SENSORHAL_E_PORT,
                    "CAN sockets are not available; a service needs AF_CAN in its "
                    "RestrictAddressFamilies=, and the kernel its module can_raw");
    return FAIL(error, SENSORHAL_E_PORT, "cannot use the CAN interface: %s", ERRNO_TEXT(cause));
}

/* An interface that is being removed goes down first. Netlink answers only when that is over. */
static sensorhal_status explain_loss(const struct socketcan *can, int cause, sensorhal_error *error)
{
    struct can_link link;

    can_link_read(can->index, &link);
    return explain(can->name, link.is_gone ? ENODEV : cause, error);
}

static sensorhal_status bus_off(sensorhal_error *error)
{
    return FAIL(error, SENSORHAL_E_PORT,
                "the interface is bus-off after too many errors; check the bit rate, the wiring "
                "and the termination; unless it has a \"restart-ms\", take it down and up with "
                "\"ip link\"");
}

static sensorhal_status check_link(const char *name, unsigned index, uint32_t *bitrate,
                                   sensorhal_error *error)
{
    struct can_link link;

    can_link_read(index, &link);
    if (link.is_gone || link.is_down)
        return explain(name, link.is_gone ? ENODEV : ENETDOWN, error);
    if (link.only_listens)
        return FAIL(error, SENSORHAL_E_PORT,
                    "the interface sends nothing; give it \"listen-only off\" with \"ip link\"");
    if (link.is_bus_off && !can_link_restart(index))
        return bus_off(error);
    if (link.bitrate != 0 && *bitrate != 0 &&
        port_confirm_baud(*bitrate, link.bitrate, NULL) != SENSORHAL_OK)
        return FAIL(error, SENSORHAL_E_PORT,
                    "the interface runs at %u bit/s; only \"ip link\" can change that",
                    (unsigned)link.bitrate);
    *bitrate = link.bitrate != 0 ? link.bitrate : *bitrate != 0 ? *bitrate : CAN_USUAL_BITRATE;
    return SENSORHAL_OK;
}

/* Other programs share the interface. Ours take turns, as they do on a serial port. */
static sensorhal_status take_lock(struct socketcan *can, sensorhal_error *error)
{
    char name[IF_NAMESIZE];
    char path[PATH_MAX];

    /* An interface may have several names, and only the first has a folder. */
    if (!if_indextoname(can->index, name))
        return explain(can->name, errno, error);
    text_format(path, sizeof path, "%s%s", socketcan_adapter.folder, name);
    can->lock = open(path, O_RDONLY | O_CLOEXEC);
    if (can->lock >= 0 && flock(can->lock, LOCK_EX | LOCK_NB) != 0)
        return port_cannot_open(path, errno, "", error);
    return SENSORHAL_OK;
}

static bool set_up(int descriptor, unsigned index, uint16_t groups)
{
    const struct sockaddr_can address = {.can_family = AF_CAN, .can_ifindex = (int)index};
    const canid_t mask = CAN_EFF_FLAG | CAN_RTR_FLAG | (GROUPS - 1) << GROUP_SHIFT;
    const can_err_mask_t errors = CAN_ERR_BUSOFF;
    const int on = 1;
    struct can_filter filters[GROUPS];
    socklen_t count = 0;

    for (canid_t group = 0; group < GROUPS; group++) {
        if (groups >> group & 1)
            filters[count++] = (struct can_filter){group << GROUP_SHIFT, mask};
    }
    return setsockopt(descriptor, SOL_CAN_RAW, CAN_RAW_FILTER, filters,
                      count * (socklen_t)sizeof *filters) == 0 &&
           setsockopt(descriptor, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors) == 0 &&
           setsockopt(descriptor, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, &on, sizeof on) == 0 &&
           bind(descriptor, (const struct sockaddr *)&address, sizeof address) == 0;
}

static void close_port(struct port *port)
{
    struct socketcan *const can = port->state;

    if (can->lock >= 0 && port->opener == getpid())
        flock(can->lock, LOCK_UN);
    if (can->lock >= 0)
        close(can->lock);
    if (port->descriptor >= 0)
        close(port->descriptor);
    free(can);
}

static sensorhal_status connect_to(struct port *port, uint16_t groups, uint32_t *bitrate,
                                   sensorhal_error *error)
{
    struct socketcan *const can = port->state;

    can->index = if_nametoindex(can->name);

    const sensorhal_status status =
        can->index != 0 ? take_lock(can, error) : explain(can->name, errno, error);
    if (status != SENSORHAL_OK)
        return status;
    port->descriptor = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
    if (port->descriptor < 0 || !set_up(port->descriptor, can->index, groups))
        return explain(can->name, errno, error);
    return check_link(can->name, can->index, bitrate, error);
}

static sensorhal_status open_port(struct port *port, uint16_t groups, uint32_t *bitrate,
                                  const struct deadline *deadline, sensorhal_error *error)
{
    struct socketcan *const can = calloc(1, sizeof *can);

    (void)deadline;
    if (!can)
        return FAIL_MEMORY(error);
    read_options(port->target, can->name, bitrate, NULL);
    can->lock = -1;
    port->state = can;

    const sensorhal_status status = connect_to(port, groups, bitrate, error);
    if (status != SENSORHAL_OK)
        close_port(port);
    return status;
}

/* A stop goes behind a change that is held, which would otherwise have the last word. */
static bool must_wait(const struct port *port, bool is_change)
{
    const struct socketcan *const can = port->state;

    if (can->held_ns == 0)
        return false;
    if (is_change)
        return !(port->urgent && can->holds_change);
    return now_ns() < can->held_ns + HELD_RETRY_NS;
}

static sensorhal_status send_message(struct port *port, const struct can_message *message,
                                     bool is_change, const struct deadline *deadline,
                                     sensorhal_error *error)
{
    struct socketcan *const can = port->state;
    struct can_frame frame = {.can_id = message->id, .can_dlc = message->size};

    (void)deadline;
    text_copy(port->remark, sizeof port->remark,
              "no node on the bus takes our messages; check the bit rate, the termination, and "
              "that a node is powered");
    if (must_wait(port, is_change))
        return SENSORHAL_OK;
    memcpy(frame.data, message->data, message->size);
    can->held_ns = now_ns();
    if (write(port->descriptor, &frame, sizeof frame) < 0)
        return errno == ENOBUFS || errno == EAGAIN ? SENSORHAL_OK : explain_loss(can, errno, error);
    can->holds_change |= is_change;
    can->latest = frame;
    return SENSORHAL_OK;
}

/*
 * A message from the bus is reason enough to send again, since an answer may overtake the return of
 * its request. But only that return shows that nothing of ours is still waiting.
 */
static void note_arrival(struct port *port, const struct can_frame *frame, int flags)
{
    struct socketcan *const can = port->state;

    if (flags & MSG_CONFIRM) {
        can->held_ns = 0;
        can->holds_change &= memcmp(frame, &can->latest, sizeof *frame) != 0;
        port->remark[0] = '\0';
    } else if (!(flags & MSG_DONTROUTE)) { /* That marks another program's, on this machine. */
        can->held_ns = 0;
        if (port->remark[0] != '\0')
            text_copy(port->remark, sizeof port->remark,
                      "the interface receives messages, but has not sent ours; the bus may be "
                      "overloaded");
    }
}

/* Our own message comes back once it has left, and is not passed on. */
static sensorhal_status receive_message(struct port *port, struct can_message *message,
                                        const struct deadline *deadline, sensorhal_error *error)
{
    struct socketcan *const can = port->state;

    for (;;) {
        struct can_frame frame;
        struct iovec part = {&frame, sizeof frame};
        struct msghdr head = {.msg_iov = &part, .msg_iovlen = 1};
        const sensorhal_status status = deadline_wait(deadline, port->descriptor, POLLIN);

        if (status != SENSORHAL_OK)
            return status;
        if (recvmsg(port->descriptor, &head, 0) < 0)
            return errno == EAGAIN ? SENSORHAL_E_TIMEOUT : explain_loss(can, errno, error);
        if (frame.can_id & CAN_ERR_FLAG)
            return bus_off(error);
        note_arrival(port, &frame, head.msg_flags);
        if (!(head.msg_flags & MSG_CONFIRM) && frame.can_dlc <= CAN_DATA_MAX) {
            *message = (struct can_message){(uint16_t)frame.can_id, frame.can_dlc, {0}};
            memcpy(message->data, frame.data, message->size);
            return SENSORHAL_OK;
        }
    }
}

static bool retract(struct port *port)
{
    return !((const struct socketcan *)port->state)->holds_change;
}

const struct can_adapter socketcan_adapter = {
    .folder = "/sys/class/net/",
    .parse = parse,
    .open = open_port,
    .close = close_port,
    .send = send_message,
    .receive = receive_message,
    .retract = retract,
};
