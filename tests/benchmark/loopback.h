/* What the benchmark's Modbus client and servers share. */
#ifndef TESTS_BENCHMARK_LOOPBACK_H
#define TESTS_BENCHMARK_LOOPBACK_H

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>

enum {
    REGISTERS = 32,
    REQUEST_SIZE = 12,
    ANSWER_SIZE = 9 + 2 * REGISTERS,
    CLIENTS_MAX = 256,
};

static inline void require(bool condition, const char *what)
{
    if (!condition) {
        perror(what);
        exit(EXIT_FAILURE);
    }
}

static inline struct sockaddr_in loopback(uint16_t port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static inline void no_delay(int socket)
{
    require(setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0, "nodelay");
}

static inline void watch(int epoll, int socket, int tag)
{
    struct epoll_event event = {.events = EPOLLIN, .data.fd = tag};

    require(epoll_ctl(epoll, EPOLL_CTL_ADD, socket, &event) == 0, "epoll_ctl");
}

#endif
