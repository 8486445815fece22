/* What the kernel knows of a CAN interface. */
#include "lib/transport/can_link.h"

#include <errno.h>
#include <linux/can/netlink.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct link_message {
    struct nlmsghdr head;
    struct ifinfomsg link;
};

/* Attributes one after the other, or the content of one. */
struct span {
    const uint8_t *bytes;
    size_t size;
};

/* The kernel has answered by the time that the request is sent. Returns the answer's size, or 0. */
static size_t ask(const struct nlmsghdr *request, void *answer, size_t capacity)
{
    const int descriptor = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
    ssize_t size = -1;

    if (descriptor < 0)
        return 0;
    if (send(descriptor, request, request->nlmsg_len, 0) > 0)
        size = recv(descriptor, answer, capacity, MSG_DONTWAIT);
    close(descriptor);
    return size > 0 ? (size_t)size : 0;
}

static struct span find(struct span all, unsigned type)
{
    struct rtattr head;

    for (size_t at = 0; at + sizeof head <= all.size; at += RTA_ALIGN(head.rta_len)) {
        memcpy(&head, all.bytes + at, sizeof head);
        if (head.rta_len < sizeof head || head.rta_len > all.size - at)
            break;
        if ((head.rta_type & ~(unsigned)NLA_F_NESTED) == type)
            return (struct span){all.bytes + at + sizeof head, head.rta_len - sizeof head};
    }
    return (struct span){0};
}

static uint32_t word_at(struct span span, size_t offset)
{
    uint32_t word = 0;

    if (span.size >= offset + sizeof word)
        memcpy(&word, span.bytes + offset, sizeof word);
    return word;
}

void can_link_read(unsigned index, struct can_link *link)
{
    struct link_message message = {
        .head = {sizeof message, RTM_GETLINK, .nlmsg_flags = NLM_F_REQUEST},
        .link.ifi_index = (int)index,
    };
    uint8_t answer[8192];
    const size_t size = ask(&message.head, answer, sizeof answer);

    *link = (struct can_link){0};
    if (size < sizeof message)
        return;
    memcpy(&message, answer, sizeof message);
    if (message.head.nlmsg_type == NLMSG_ERROR)
        link->is_gone = (int32_t)word_at((struct span){answer, size}, NLMSG_HDRLEN) == -ENODEV;
    if (message.head.nlmsg_type != RTM_NEWLINK)
        return;

    const struct span attributes = {answer + sizeof message, size - sizeof message};
    const struct span facts = find(find(attributes, IFLA_LINKINFO), IFLA_INFO_DATA);
    const uint32_t bitrate = word_at(find(facts, IFLA_CAN_BITTIMING), 0);
    const uint32_t modes =
        word_at(find(facts, IFLA_CAN_CTRLMODE), offsetof(struct can_ctrlmode, flags));
    link->is_down = !(message.link.ifi_flags & IFF_UP);
    link->is_bus_off = word_at(find(facts, IFLA_CAN_STATE), 0) == CAN_STATE_BUS_OFF;
    link->only_listens = modes & CAN_CTRLMODE_LISTENONLY;
    link->bitrate = bitrate == UINT32_MAX ? 0 : bitrate; /* The kernel's mark for unknown. */
}

bool can_link_restart(unsigned index)
{
    struct word {
        struct rtattr head;
        char bytes[sizeof(uint32_t)];
    };
    const struct {
        struct link_message message;
        struct rtattr info;
        struct word kind;
        struct rtattr facts;
        struct word restart;
    } request = {
        .message.head = {sizeof request, RTM_NEWLINK, .nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK},
        .message.link.ifi_index = (int)index,
        .info = {2 * sizeof(struct rtattr) + 2 * sizeof(struct word), IFLA_LINKINFO},
        .kind = {{sizeof(struct word), IFLA_INFO_KIND}, "can"},
        .facts = {sizeof(struct rtattr) + sizeof(struct word), IFLA_INFO_DATA},
        .restart = {{sizeof(struct word), IFLA_CAN_RESTART}, {1}},
    };
    struct {
        struct nlmsghdr head;
        struct nlmsgerr result;
    } answer;

    return ask(&request.message.head, &answer, sizeof answer) == sizeof answer &&
           answer.head.nlmsg_type == NLMSG_ERROR && answer.result.error == 0;
}
