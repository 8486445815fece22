/* Putting a device on the line that answers as the file of a "sensorhal audit" says. */
#ifndef TOOLS_SIM_LINE_REPLAY_H
#define TOOLS_SIM_LINE_REPLAY_H

#include "lib/base/textfile.h"
#include "tools/sim/line/rack.h"

/* On failure these add nothing, and the reason names the file and the line. */
bool replay_file(struct rack *rack, const char *path, struct sim_reply *reply);
bool replay_text(struct rack *rack, const char *name, struct textfile *file,
                 struct sim_reply *reply);

#endif
