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

static struct spi_ioc_transfer transfer_of(uintptr_t bytes, size_t size)
{
    return (struct spi_ioc_transfer){.tx_buf = bytes, .rx_buf = bytes, .len = (uint32_t)size};
}

sensorhal_status spidev_transfer(int descriptor, const struct spidev_message *message,
                                 sensorhal_error *error)
{
    const bool pauses = message->pause_at > 0 && message->pause_at < message->size;
    const size_t first = pauses ? message->pause_at : message->size;
    struct spi_ioc_transfer transfers[] = {
        transfer_of((uintptr_t)message->bytes, first),
        transfer_of((uintptr_t)message->bytes + first, message->size - first),
    };

    transfers[0].delay_usecs = pauses ? message->pause_us : 0;
    /* On a message's last transfer this means "stay selected". */
    transfers[pauses ? 1 : 0].cs_change = message->hold;
    if (ioctl(descriptor, pauses ? SPI_IOC_MESSAGE(2) : SPI_IOC_MESSAGE(1), transfers) < 0)
        return FAIL(error, SENSORHAL_E_PORT, "the SPI port has failed: %s", ERRNO_TEXT(errno));
    return SENSORHAL_OK;
}
