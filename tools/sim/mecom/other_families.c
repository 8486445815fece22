/*
 * MeCom families that have no driver. Their parameters are few, and chosen to catch a host that
 * takes them for a TEC controller.
 */
#include "tools/sim/mecom/device.h"
#include "tools/sim/mecom/store.h"

enum { ID_RMM_RESISTANCE = 3001, ID_LDD112X_ADDRESS = 3040 };

static const struct parameter addressed_parameters[] = {
    {ID_ERROR_TEXT, LATIN1, RO, 1, 0, 255, .elements = 64},
    WHOLE(ID_BASE_BAUD, 3, 57600, 4800, 1000000),
    WHOLE(ID_ADDRESS, 1, 1, 0, 254),
    {0},
};

static const struct parameter rmm_parameters[] = {
    STATUS(3000, 2, 4194304),            /* Raw ADC count */
    READING(ID_RMM_RESISTANCE, 2, 1085), /* Invented, as a place for the unused input's NaN */
    {0},
};

static const struct parameter ldd112x_parameters[] = {
    WHOLE(ID_LDD112X_ADDRESS, 1, 1, 0, 254),
    {0},
};

static void start_rmm(struct mecom_device *device)
{
    store_put(device, ID_RMM_RESISTANCE, 2, NAN);
}

const struct sim_family sim_rmm1182 = {
    .identity = "8170-RMM-1182 SW G01",
    .model = 1182,
    .firmware = 100,
    .address_id = ID_ADDRESS,
    .commands = "CS ?BC ?BS",
    .tables = {addressed_parameters, rmm_parameters},
    .start = start_rmm,
};

const struct sim_family sim_ldd130x = {
    .identity = "8144-LDD-130X G1",
    .model = 1303,
    .firmware = 100,
    .address_id = ID_ADDRESS,
    .commands = "CS ?BC ?BS",
    .tables = {addressed_parameters},
};

const struct sim_family sim_ldd112x = {
    .identity = "8063-LDD SW G01",
    .model = 1121,
    .firmware = 230,
    .address_id = ID_LDD112X_ADDRESS,
    .commands = "?BC ?BS",
    .tables = {ldd112x_parameters},
};
