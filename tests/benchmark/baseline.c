/*
 * Modbus servers to compare the gateway with. Each prints its port, and runs until it is ended.
 *
 *     baseline fixed        epoll, and the same answer to everything
 *     baseline libmodbus    select(), modbus_receive() and modbus_reply()
 */
#include "tests/benchmark/loopback.h"

#include <modbus.h>
#include <signal.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

static int accept_client(int listener)
{
    const int client = accept(listener, NULL, NULL);

    require(client >= 0, "accept");
    no_delay(client);
    return client;
}

static void serve_fixed(int listener)
{
    static const uint8_t answer[ANSWER_SIZE] = {
        0, 1, 0, 0, 0, ANSWER_SIZE - 6, 1, 3, 2 * REGISTERS};
    const int epoll = epoll_create1(0);

    watch(epoll, listener, listener);
    for (;;) {
        struct epoll_event events[CLIENTS_MAX];
        const int ready = epoll_wait(epoll, events, CLIENTS_MAX, -1);

        for (int i = 0; i < ready; i++) {
            const int socket = events[i].data.fd;
            uint8_t request[REQUEST_SIZE];

            if (socket == listener) {
                const int client = accept_client(listener);

                watch(epoll, client, client);
            } else if (recv(socket, request, sizeof request, 0) <= 0 ||
                       send(socket, answer, sizeof answer, 0) <= 0) {
                close(socket);
            }
        }
    }
}

static void serve_with_libmodbus(int listener)
{
    modbus_t *const modbus = modbus_new_tcp(NULL, 0);
    modbus_mapping_t *const map = modbus_mapping_new(0, 0, 1000, 0);
    fd_set open;
    int highest = listener;

    FD_ZERO(&open);
    FD_SET(listener, &open);
    for (;;) {
        fd_set ready = open;

        require(select(highest + 1, &ready, NULL, NULL, NULL) > 0, "select");
        for (int socket = 0; socket <= highest; socket++) {
            uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];

            if (!FD_ISSET(socket, &ready))
                continue;
            if (socket == listener) {
                const int client = accept_client(listener);

                FD_SET(client, &open);
                highest = client > highest ? client : highest;
                continue;
            }
            modbus_set_socket(modbus, socket);

            const int size = modbus_receive(modbus, request);
            if (size < 0 || modbus_reply(modbus, request, size, map) < 0) {
                close(socket);
                FD_CLR(socket, &open);
            }
        }
    }
}

int main(int argc, char **argv)
{
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;

    require(argc == 2, "arguments");
    require(bind(listener, (struct sockaddr *)&address, size) == 0 &&
                listen(listener, CLIENTS_MAX) == 0 &&
                getsockname(listener, (struct sockaddr *)&address, &size) == 0,
            "listen");
    signal(SIGPIPE, SIG_IGN);
    printf("%u\n", ntohs(address.sin_port));
    fflush(stdout);
    if (strcmp(argv[1], "fixed") == 0)
        serve_fixed(listener);
    serve_with_libmodbus(listener);
}
