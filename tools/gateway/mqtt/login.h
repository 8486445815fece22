/* One try at a connection to the broker. All that can block is in here, in the background. */
#ifndef TOOLS_GATEWAY_MQTT_LOGIN_H
#define TOOLS_GATEWAY_MQTT_LOGIN_H

#include "tools/gateway/shared/background.h"
#include "tools/gateway/shared/snapshot.h"

#include <mosquitto.h>

/* The background job's result. */
struct login {
    struct mosquitto *client; /* Logged in, or NULL. Whoever takes it sets this to NULL. */
    sensorhal_error error;    /* Why not. */

    struct settings settings;
    int answer;          /* The broker's return code, or -1 until there is one. */
    char complaint[256]; /* The first error that the library logged. */
};

/* Returns NULL, with errno set, on failure. */
struct background *login_start(const struct settings *settings);

/* Returns words for one of the library's codes. Looks at errno. */
const char *login_explain(int code);

#endif
