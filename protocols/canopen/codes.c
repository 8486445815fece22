/* What CiA 301's abort codes and emergency codes mean. */
#include "protocols/canopen/codes.h"

#include "lib/base/text.h"

static const struct {
    uint32_t code;
    sensorhal_status status;
    const char *words;
} aborts[] = {
    {0x05030000, SENSORHAL_E_REFUSED, "has lost track of a transfer"},
    {0x05040000, SENSORHAL_E_REFUSED, "has given up waiting for a transfer"},
    {0x05040001, SENSORHAL_E_BUSY, "does not expect this request; another master may be busy"},
    {0x05040005, SENSORHAL_E_REFUSED, "is out of memory"},
    {ABORT_ACCESS, SENSORHAL_E_REFUSED, "does not allow this access to the object"},
    {0x06010001, SENSORHAL_E_REFUSED, "says that the object can only be written"},
    {ABORT_READ_ONLY, SENSORHAL_E_READ_ONLY, "says that the object is read-only"},
    {ABORT_NO_OBJECT, SENSORHAL_E_NOT_FOUND, "has no such object"},
    {0x06040043, SENSORHAL_E_REFUSED, "says that the value does not go with its other settings"},
    {0x06040047, SENSORHAL_E_REFUSED, "reports a conflict within itself"},
    {0x06060000, SENSORHAL_E_REFUSED, "reports a hardware fault"},
    {0x06070010, SENSORHAL_E_REFUSED, "expects a value of another size"},
    {0x06070012, SENSORHAL_E_REFUSED, "expects a shorter value"},
    {0x06070013, SENSORHAL_E_REFUSED, "expects a longer value"},
    {ABORT_NO_SUBINDEX, SENSORHAL_E_NOT_FOUND, "has no such instance of the object"},
    {0x06090030, SENSORHAL_E_RANGE, "says that the value is out of range"},
    {0x06090031, SENSORHAL_E_RANGE, "says that the value is too high"},
    {0x06090032, SENSORHAL_E_RANGE, "says that the value is too low"},
    {0x06090036, SENSORHAL_E_RANGE, "says that the maximum would be below the minimum"},
    {0x060A0023, SENSORHAL_E_BUSY, "has no SDO channel free"},
    {ABORT_GENERAL, SENSORHAL_E_REFUSED, "reports a failure"},
    {0x08000020, SENSORHAL_E_REFUSED, "cannot take or store the value"},
    {0x08000021, SENSORHAL_E_REFUSED, "cannot take the value while it is controlled locally"},
    {0x08000022, SENSORHAL_E_BUSY, "cannot do that in its present state"},
    {0x08000023, SENSORHAL_E_REFUSED, "has no object dictionary"},
    {0x08000024, SENSORHAL_E_REFUSED, "has no value for the object"},
};

/* A code has the words of the last row that is not above it. */
static const struct {
    uint16_t from;
    const char *words;
} emergencies[] = {
    {EMERGENCY_NONE, "the error is over"},
    {0x0100, "an error"},
    {0x2000, "a fault of a current"},
    {0x3000, "a fault of a voltage"},
    {0x4000, "a fault of a temperature"},
    {0x5000, "a hardware fault"},
    {0x6000, "a software fault"},
    {0x7000, "a fault of an added module"},
    {0x8000, "a fault in communication"},
    {0x8110, "it has lost CAN messages"},
    {0x8120, "it has seen many errors on the bus"},
    {0x8130, "it has missed a heartbeat"},
    {0x8140, "it is back from bus-off"},
    {0x8150, "another node uses one of its identifiers"},
    {0x8160, "a fault in communication"},
    {0x8210, "it has got a PDO that is too short"},
    {0x8220, "it has got a PDO that is too long"},
    {0x8230, "a fault in communication"},
    {0x9000, "an external fault"},
    {0xA000, "an error"},
    {EMERGENCY_FIRST_OWN, "an error of the manufacturer's own"},
};

const char *sdo_abort_words(uint32_t code, sensorhal_status *status)
{
    for (size_t i = 0; i < COUNT_OF(aborts); i++) {
        if (aborts[i].code == code) {
            *status = aborts[i].status;
            return aborts[i].words;
        }
    }
    *status = SENSORHAL_E_REFUSED;
    return "refused";
}

const char *canopen_emergency_words(uint16_t code)
{
    size_t i = COUNT_OF(emergencies) - 1;

    while (emergencies[i].from > code)
        i--;
    return emergencies[i].words;
}
