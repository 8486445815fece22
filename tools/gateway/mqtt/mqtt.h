/* Publishing to an MQTT broker. A build without libmosquitto has absent.c in place of the rest. */
#ifndef TOOLS_GATEWAY_MQTT_MQTT_H
#define TOOLS_GATEWAY_MQTT_MQTT_H

#include "tools/gateway/shared/monitoring.h"

struct mqtt;

/* Fails with SENSORHAL_E_RIG in a build without MQTT. */
sensorhal_status mqtt_check_support(sensorhal_error *error);

/* Returns false if there is no memory. */
bool mqtt_open(struct monitoring *monitoring, struct mqtt **mqtt);

/* Tells the broker that the gateway has stopped, which may block for a second. NULL is ignored. */
void mqtt_close(struct mqtt *mqtt);

/*
 * To be called for each snapshot: follows its settings, keeps the connection and publishes what is
 * due. So when snapshots stop coming the pings stop too, and the broker sends the last will.
 */
void mqtt_follow(struct mqtt *mqtt);

#endif
