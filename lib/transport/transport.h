/* A kind of port: how bytes get to a line and back. Only the thread that has the bus calls these.
 */
#ifndef LIB_TRANSPORT_TRANSPORT_H
#define LIB_TRANSPORT_TRANSPORT_H

#include "lib/transport/closing.h"
#include "lib/transport/deadline.h"

#include <sys/types.h>

/* What is at the other end. A host clocks a chip's answer in, so a chip has no baud rate. */
enum wiring {
    WIRING_LINE,
    WIRING_ONE_CHIP,
    WIRING_AMONG_CHIPS, /* A chip of another kind may take any request for a write. */
};

struct port {
    const struct transport *transport;
    const struct transport *via; /* While it is open: that, or the one of a borrowed port. */
    char *target;  /* What the user wrote, without the transport's prefix and without "@baud". */
    uint32_t baud; /* The present rate. Behind a serial server, the rate that is assumed. */
    bool rs485;
    size_t answer_size; /* The most that may answer what is being sent, or 0 if nothing is to. */
    bool urgent;        /* What is being sent is part of a stop, */
    int64_t began_ns;   /* or of a call that began then. */
    int descriptor;     /* -1 while the port is closed. */
    void *state;        /* The transport's own, while the port is open. */
    pid_t opener;       /* A child after fork() shares the port, and must leave it as it is. */
    bool fixed_baud;    /* The server has declined to have its rate set. */
    const char *advice; /* What the user should know of the other end, or NULL. A constant. */
    char remark[256];   /* What the other end has said of the latest request. */
    bool lender_left;   /* It was borrowed until now, and is still the same line. */
    bool comes_free;    /* Another command keeps us from it, but may yet lend it or end. */
    dev_t node;         /* Which serial port it is, or 0 for another kind. */

    /* What may go on from an earlier opening. */
    struct host_lookup *lookup; /* Of the host's name. */
    struct closing closing;
    void *memory; /* What the transport has learnt of the line: one allocation, or NULL. */
};

/* Messages give the cause and what to try. The bus puts the port's name in front. */
struct transport {
    const char *prefix;  /* "tcp://" */
    const char *example; /* "tcp://HOST:50000" */
    const char
        *only_scheme; /* The one kind of address that it carries, or NULL for a serial line. */
    bool may_stall;   /* It can go dead without a sign, and opening it anew mends that. */
    bool may_queue;   /* Its other end may be a service port, where a request waits for its turn. */
    enum wiring wiring;
    const struct can_adapter *can; /* NULL unless it leads to a CAN bus. */

    /* Checks a target without I/O. May be NULL. Fails with SENSORHAL_E_INVALID. */
    sensorhal_status (*check)(const char *target, sensorhal_error *error);

    uint16_t usual_number; /* The TCP port of a serial server, unless the target has one. */

    sensorhal_status (*open)(struct port *port, const struct deadline *deadline,
                             sensorhal_error *error);
    void (*close)(struct port *port);

    /*
     * NULL where the rate is not set from here. If the port does not confirm the rate, this fails
     * with SENSORHAL_E_UNSUPPORTED and leaves it at the old one.
     */
    sensorhal_status (*set_baud)(struct port *port, uint32_t baud, const struct deadline *deadline,
                                 sensorhal_error *error);

    /*
     * Undoes what another program has done to the port's settings. Returns whether there was
     * anything, and then says what in `what`. May be NULL.
     */
    bool (*restore)(struct port *port, char *what, size_t size);

    /* Sends one whole frame. After a failure the port is closed by the bus. */
    sensorhal_status (*send)(struct port *port, const uint8_t *bytes, size_t size,
                             const struct deadline *deadline, sensorhal_error *error);

    /*
     * Receives one byte or more. Returns SENSORHAL_E_TIMEOUT or SENSORHAL_E_CANCELLED without a
     * message, and SENSORHAL_E_PORT when the port has gone.
     */
    sensorhal_status (*receive)(struct port *port, uint8_t *bytes, size_t capacity, size_t *size,
                                const struct deadline *deadline, sensorhal_error *error);

    /*
     * Makes sure that what has not left this machine yet never does. Returns false if only closing
     * the port will do that. May be NULL where nothing is buffered.
     */
    bool (*retract)(struct port *port);

    /*
     * For a line on which devices speak unasked, and which is therefore read between requests too.
     * Gives the next thing that the user should be told of, if there is one. May be NULL.
     */
    bool (*take_news)(struct port *port, char *text, size_t size);
};

extern const struct transport modbus_transport;
extern const struct transport rfc2217_transport;
extern const struct transport serial_transport;
extern const struct transport tcp_transport;

/* These are under protocols/, which alone know how to clock a frame, or which are ours. */
extern const struct transport can_transport;
extern const struct transport i2c_transport;
extern const struct transport slcan_transport;
extern const struct transport spi_transport;

#endif
