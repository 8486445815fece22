/* What a restore may do about a setting that differs. */
#ifndef DEVICES_MEERSTETTER_BACKUP_JUDGE_H
#define DEVICES_MEERSTETTER_BACKUP_JUDGE_H

#include "devices/meerstetter/backup/plan.h"

/* Sets the verdict, and returns SENSORHAL_OK. */
sensorhal_status difference_decide(struct difference *difference, sensorhal_mecom_verdict verdict,
                                   const char *reason);

/* Gives its verdict to a difference that has its values. For a step. */
sensorhal_status judge_difference(struct mecom_session *session, const struct plan *plan,
                                  struct difference *difference);

/* A step for a whole plan: refuses to choose what would play values beyond the limits. */
sensorhal_status judge_choices(struct mecom_session *session, void *context);

/* Returns the next condition whose setting a difference brings into force, or NULL. */
const struct mecom_condition *difference_next_checked(const struct mecom_family *family,
                                                      const struct difference *difference,
                                                      const struct mecom_condition *previous);

#endif
