/* The file with the broker's user name on its first line, and the password on its second. */
#ifndef TOOLS_GATEWAY_MQTT_CREDENTIALS_H
#define TOOLS_GATEWAY_MQTT_CREDENTIALS_H

#include <sensorhal.h>

enum { CREDENTIALS_FILE_MOST = 8192 };

struct credentials {
    const char *user;
    const char *password;                     /* NULL if the file has one line. */
    char text[3 * CREDENTIALS_FILE_MOST + 1]; /* A byte takes up to three in UTF-8. */
};

/* A message never quotes the file. The caller wipes `credentials`, also after a failure. */
sensorhal_status credentials_read(const char *path, struct credentials *credentials,
                                  sensorhal_error *error);

#endif
