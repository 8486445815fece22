/* What MSP's commands for zero and field recalibration contain. A lost answer repeats no step. */
#ifndef PROTOCOLS_MSP_RECAL_H
#define PROTOCOLS_MSP_RECAL_H

#include "protocols/msp/command.h"

/* Fills one of `statuses` for each channel. Success says only that the instrument has answered. */
sensorhal_status msp_zero(struct turn *turn, uint8_t channels, uint8_t *statuses);

sensorhal_status msp_restore(struct turn *turn, uint8_t channel, sensorhal_msp_restore_form form);

sensorhal_status msp_get_recal_state(struct turn *turn, uint8_t channel, bool *enabled);
sensorhal_status msp_set_recal_state(struct turn *turn, uint8_t channel, bool enabled);

struct msp_recal {
    /* The caller's, and the same for all steps. */
    uint8_t channel;
    uint8_t procedure;
    bool perform;

    /* The present point, as the last step that succeeded gave it. */
    uint8_t point;
    uint8_t point_count;
    float apply;
    float minimum;
    float maximum;
    float max_error;
};

sensorhal_status msp_recal_start(struct turn *turn, struct msp_recal *recal);
sensorhal_status msp_recal_save(struct turn *turn, struct msp_recal *recal, float value);
sensorhal_status msp_recal_next(struct turn *turn, struct msp_recal *recal);

/* Without `store` it is an abort. `enabled` is the state that the channel is to have afterwards. */
sensorhal_status msp_recal_finish(struct turn *turn, const struct msp_recal *recal, bool store,
                                  bool enabled);

#endif
