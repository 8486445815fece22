/* MQTT in a build without libmosquitto. */
#include "tools/gateway/mqtt/mqtt.h"
#include "tools/gateway/shared/system.h"

sensorhal_status mqtt_check_support(sensorhal_error *error)
{
    return gateway_fail(error, SENSORHAL_E_RIG,
                        "the rig file has an [mqtt] section, but this sensorhal was built without "
                        "MQTT; install libmosquitto and configure it --with-mqtt");
}

bool mqtt_open(struct monitoring *monitoring, struct mqtt **mqtt)
{
    (void)monitoring;
    *mqtt = NULL;
    return true;
}

void mqtt_close(struct mqtt *mqtt)
{
    (void)mqtt;
}

void mqtt_follow(struct mqtt *mqtt)
{
    (void)mqtt;
}
