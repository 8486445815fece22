/*
 * Reads one value.
 *
 *     cc read.c -o read $(pkg-config --cflags --libs sensorhal)
 *     ./read /dev/ttyUSB0 mecom:2 tec1.temperature
 */
#include <sensorhal.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    sensorhal_device *device;
    sensorhal_error error;
    double value;

    if (argc != 4) {
        fprintf(stderr, "usage: read PORT ADDRESS POINT\n");
        return 2;
    }

    sensorhal_status status = sensorhal_open(argv[1], argv[2], &device, &error);
    if (status == SENSORHAL_OK)
        status = sensorhal_device_get(device, argv[3], &value, &error);
    if (status == SENSORHAL_OK)
        printf("%g\n", value);
    else
        fprintf(stderr, "%s\n", error.message);
    sensorhal_device_close(device);
    return status == SENSORHAL_OK ? 0 : 1;
}
