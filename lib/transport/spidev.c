/* Transfers through Linux's spidev. */
#include "lib/transport/spidev.h"

#include "lib/base/error.h"
#include "lib/transport/node.h"

#include <errno.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <unistd.h>

static sensorhal_status configure(int descriptor, uint8_t mode, uint32_t clock_hz,
                                  sensorhal_error *error)
{
    uint8_t bits = 8;
    uint8_t flags = 0;

    if (ioctl(descriptor, SPI_IOC_RD_MODE, &flags) != 0)
        return FAIL(error, SENSORHAL_E_PORT,
                    "not an SPI port; those are named like /dev/spidev0.0");
    /* The polarity of the select line is a fact of the board, and stays. */
    flags = (uint8_t)((flags & SPI_CS_HIGH) | mode);
    if (ioctl(descriptor, SPI_IOC_WR_MODE, &flags) != 0 ||
        ioctl(descriptor, SPI_IOC_WR_BITS_PER_WORD, &bits) != 0 ||
        ioctl(descriptor, SPI_IOC_WR_MAX_SPEED_HZ, &clock_hz) != 0)
        return FAIL(error, SENSORHAL_E_PORT, "cannot set the port to mode %u at %u Hz: %s", mode,
                    (unsigned)clock_hz, ERRNO_TEXT(errno));
    return SENSORHAL_OK;
}

sensorhal_status spidev_open(const char *path, uint8_t mode, uint32_t clock_hz, int *descriptor,
                             sensorhal_error *error)
{
    sensorhal_status status = node_open(path, "spidev", "spi", descriptor, error);

    if (status != SENSORHAL_OK)
        return status;
    status = configure(*descriptor, mode, clock_hz, error);
    if (status != SENSORHAL_OK)
        close(*descriptor);
    return status;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the kernel fills it in. */
sensorhal_status spidev_transfer(int descriptor, uint8_t *bytes, size_t size, bool hold,
                                 sensorhal_error *error)
{
    struct spi_ioc_transfer transfer = {
        .tx_buf = (uintptr_t)bytes,
        .rx_buf = (uintptr_t)bytes,
        .len = (uint32_t)size,
        .cs_change = hold, /* On a message's last transfer it means "stay selected". */
    };

    if (ioctl(descriptor, SPI_IOC_MESSAGE(1), &transfer) < 0)
        return FAIL(error, SENSORHAL_E_PORT, "the SPI port has failed: %s", ERRNO_TEXT(errno));
    return SENSORHAL_OK;
}
