/* Transfers through Linux's i2c-dev. */
#include "lib/transport/i2cdev.h"

#include "lib/base/error.h"
#include "lib/transport/node.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <unistd.h>

sensorhal_status i2cdev_open(const char *path, int *descriptor, sensorhal_error *error)
{
    unsigned long functions = 0;
    sensorhal_status status = node_open(path, "i2c-dev", "i2c", descriptor, error);

    if (status != SENSORHAL_OK)
        return status;
    if (ioctl(*descriptor, I2C_FUNCS, &functions) != 0)
        status =
            FAIL(error, SENSORHAL_E_PORT, "not an I2C adapter; those are named like /dev/i2c-1");
    else if (!(functions & I2C_FUNC_I2C))
        status = FAIL(error, SENSORHAL_E_PORT, "this adapter can do only SMBus, and not plain I2C");
    if (status != SENSORHAL_OK)
        close(*descriptor);
    return status;
}

/* Adapters differ in what they call a missing acknowledgement, a lost arbitration or a stall. */
static bool is_passing(int cause)
{
    return cause == ENXIO || cause == EREMOTEIO || cause == EIO || cause == EAGAIN ||
           cause == ETIMEDOUT || cause == EBUSY || cause == EINTR;
}

sensorhal_status
i2cdev_transfer(int descriptor, uint8_t address, enum i2cdev_direction direction,
                /* NOLINTNEXTLINE(readability-non-const-parameter): a read fills it. */
                uint8_t *bytes, size_t size, sensorhal_error *error)
{
    struct i2c_msg message = {
        .addr = address,
        .flags = direction == I2CDEV_READ ? I2C_M_RD : 0,
        .len = (uint16_t)size,
        .buf = bytes,
    };
    struct i2c_rdwr_ioctl_data transfer = {.msgs = &message, .nmsgs = 1};

    /* I2C_RDWR by itself would also write to a chip that belongs to one of the kernel's drivers. */
    if (ioctl(descriptor, I2C_SLAVE, (unsigned long)address) != 0)
        return FAIL(error, SENSORHAL_E_PORT, "cannot use the I2C address 0x%02x: %s", address,
                    errno == EBUSY ? "a driver of the kernel has it" : ERRNO_TEXT(errno));

    const int done = ioctl(descriptor, I2C_RDWR, &transfer);
    if (done == 1)
        return SENSORHAL_OK;
    if (done == 0 || is_passing(errno))
        return SENSORHAL_E_NO_ANSWER;
    return FAIL(error, SENSORHAL_E_PORT, "the I2C adapter has failed: %s", ERRNO_TEXT(errno));
}
