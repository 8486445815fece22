/*
 * Reads 32 registers of unit 1 over and over, one request in flight a client, and prints JSON.
 *
 *     load PORT CLIENTS SECONDS
 */
#include "lib/base/clock.h"
#include "tests/benchmark/loopback.h"

#include <unistd.h>

/* Latencies are counted in steps of 100 ns. The last bin takes all that are longer. */
enum { BIN_NS = 100, BINS = 200000 };

static struct client {
    int socket;
    int64_t sent_ns;
    size_t received;
} clients[CLIENTS_MAX];

static unsigned long bins[BINS];
static unsigned long answers;

static void ask(struct client *client)
{
    static const uint8_t request[REQUEST_SIZE] = {0, 1, 0, 0, 0, 6, 1, 3, 0, 100, 0, REGISTERS};

    client->received = 0;
    client->sent_ns = now_ns();
    require(write(client->socket, request, sizeof request) == sizeof request, "write");
}

static void take_answer(struct client *client)
{
    uint8_t answer[ANSWER_SIZE];
    const ssize_t size = read(client->socket, answer, sizeof answer);

    require(size > 0, "read");
    require(client->received > 0 || size < 8 || answer[7] == 3, "the answer is an exception");
    client->received += (size_t)size;
    if (client->received == ANSWER_SIZE) {
        bins[shorter((now_ns() - client->sent_ns) / BIN_NS, BINS - 1)]++;
        answers++;
        ask(client);
    }
}

static double percentile_us(double share)
{
    size_t bin = 0;

    for (unsigned long seen = bins[0]; (double)seen < share * (double)answers; seen += bins[bin])
        bin++;
    return (double)(bin + 1) * BIN_NS / 1000;
}

int main(int argc, char **argv)
{
    require(argc == 4, "arguments");

    const struct sockaddr_in server = loopback((uint16_t)strtoul(argv[1], NULL, 10));
    const int count = (int)shorter(strtol(argv[2], NULL, 10), CLIENTS_MAX);
    const int64_t duration_ns = (int64_t)(strtod(argv[3], NULL) * 1e9);
    const int epoll = epoll_create1(0);

    for (int i = 0; i < count; i++) {
        clients[i].socket = socket(AF_INET, SOCK_STREAM, 0);
        require(connect(clients[i].socket, (const struct sockaddr *)&server, sizeof server) == 0,
                "connect");
        no_delay(clients[i].socket);
        watch(epoll, clients[i].socket, i);
    }

    const int64_t start_ns = now_ns();
    for (int i = 0; i < count; i++)
        ask(&clients[i]);
    while (now_ns() - start_ns < duration_ns) {
        struct epoll_event events[CLIENTS_MAX];
        const int ready = epoll_wait(epoll, events, CLIENTS_MAX, 1000);

        for (int i = 0; i < ready; i++)
            take_answer(&clients[events[i].data.fd]);
    }
    printf("{\"rate\": %f, \"p99_us\": %f}\n",
           (double)answers * 1e9 / (double)(now_ns() - start_ns), percentile_us(0.99));
    return EXIT_SUCCESS;
}
