/* sensorhal wait: block until a point equals a value or stays within a band. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/shared/fault.h"
#include "tools/cli/commands/shared/lending.h"
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/report.h"
#include "tools/common/clock.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct condition {
    double low;
    double high;
    int64_t hold_ns;
    int64_t timeout_ns; /* Negative for none. */
};

/* Leaves `*value` alone if there is no text. */
static bool parse_value(const struct chosen_point *point, const char *text, double *value)
{
    sensorhal_error error;

    if (!text || sensorhal_device_parse_value(point->device, point->info.point, text, value,
                                              &error) == SENSORHAL_OK)
        return true;
    report_error(&error);
    return false;
}

/* A difference has no offset: within 0.5K is within 0.5 °C, and not within -272.65 °C. */
static bool parse_difference(const struct chosen_point *point, const char *text, double *difference)
{
    char zero_text[128];
    double zero = 0;
    char *unit;

    (void)strtod(text, &unit);
    snprintf(zero_text, sizeof zero_text, "0%s", unit);
    if (!parse_value(point, text, difference) || !parse_value(point, zero_text, &zero))
        return false;
    *difference -= zero;
    return true;
}

static int parse_band(const struct invocation *call, const struct chosen_point *point,
                      struct condition *condition)
{
    const char *const within = option_text(call, "within");
    double value = 0;
    double margin = 0;

    if (!call->arguments[1]) {
        if (!parse_value(point, option_text(call, "above"), &condition->low) ||
            !parse_value(point, option_text(call, "below"), &condition->high))
            return EXIT_USAGE;
        return condition->low <= condition->high
                   ? EXIT_DONE
                   : usage_error(call, "no value is both --above %s and --below %s",
                                 option_text(call, "above"), option_text(call, "below"));
    }
    if (!parse_value(point, call->arguments[1], &value) ||
        (within && !parse_difference(point, within, &margin)))
        return EXIT_USAGE;
    if (margin < 0)
        return usage_error(call, "--within cannot be negative");
    if (!(point->info.flags & (SENSORHAL_POINT_INTEGER | SENSORHAL_POINT_ENUMERATED))) {
        if (!within && !SENSORHAL_IS_SETPOINT(point->info.point))
            report("%s may never be exactly %s; --within allows a margin", point->name,
                   call->arguments[1]);
        /* A device holds 21.7 as the nearest 32-bit float. */
        margin += fabs(value) * FLT_EPSILON;
    }
    condition->low = value - margin;
    condition->high = value + margin;
    return EXIT_DONE;
}

static int64_t whole_ms(int64_t duration_ns)
{
    return duration_ns < 0 ? -1 : duration_ns / NS_PER_MS;
}

static int report_timeout(const struct invocation *call, const struct chosen_point *point)
{
    const sensorhal_quality quality = (sensorhal_quality)point->sample.quality;
    const char *const unit = sample_has_value(&point->sample) ? point->info.unit : "";
    char text[SENSORHAL_NUMBER_SIZE];
    char remark[32] = "";

    if (quality == SENSORHAL_OFFLINE)
        return report_failure(EXIT_NO_ANSWER, "timed out (--timeout %s): no answer from %s",
                              option_text(call, "timeout"), sensorhal_device_name(point->device));
    if (quality != SENSORHAL_GOOD)
        snprintf(remark, sizeof remark, " (%s)", sensorhal_quality_name(quality));
    return report_failure(EXIT_FAILED, "timed out (--timeout %s): %s is %s%s%s%s",
                          option_text(call, "timeout"), point->name,
                          sample_has_value(&point->sample) ? reading_text(point, text)
                                                           : "without a value",
                          *unit ? " " : "", unit, remark);
}

/* No wait for such a point could end. Any other trouble is the wait's to ride out. */
static bool is_absent(const struct chosen_point *point)
{
    sensorhal_sample sample;

    return sensorhal_device_read(point->device, &point->info.point, 1, &sample, NULL) ==
               SENSORHAL_OK &&
           sample.quality == SENSORHAL_ABSENT;
}

static int await(const struct invocation *call, struct chosen_point *point,
                 const struct condition *condition)
{
    struct fault_watch watch;
    sensorhal_error error;
    const int status = fault_watch_start(&watch, point, option_given(call, "fail-on-error"));

    if (status != EXIT_DONE)
        return status;

    const sensorhal_status outcome = sensorhal_device_wait(
        point->device, point->info.point, condition->low, condition->high,
        whole_ms(condition->hold_ns), whole_ms(condition->timeout_ns), &point->sample, &error);
    fault_watch_end(&watch);
    if (watch.cancels && *watch.fault)
        return EXIT_FAILED;
    if (outcome == SENSORHAL_OK)
        return readings_print(point, 1, call->json);
    return outcome == SENSORHAL_E_TIMEOUT ? report_timeout(call, point) : report_error(&error);
}

/* The poller is there to give other commands their turns. The wait reads for itself. */
static int lend_and_await(const struct invocation *call, const struct selection *selection,
                          struct chosen_point *point, const struct condition *condition)
{
    struct lending lending = {0};

    sensorhal_device_set_polled(point->device, &point->info.point, 1, NULL);

    int status = lending_add(&lending, point->device);
    if (status == EXIT_DONE)
        status = lending_start(&lending, selection);
    if (status == EXIT_DONE)
        status = await(call, point, condition);
    lending_end(&lending);
    return status;
}

static int run_wait(const struct invocation *call)
{
    struct condition condition = {-INFINITY, INFINITY, 0, -1};
    const bool has_value = call->arguments[1] != NULL;
    struct selection selection;
    struct chosen_point point;

    if (has_value == (option_given(call, "above") || option_given(call, "below")))
        return usage_error(call, "wait needs either a VALUE, or --above or --below");
    if (!has_value && option_given(call, "within"))
        return usage_error(call, "--within goes with a VALUE");
    if (!option_duration(call, "for", &condition.hold_ns) ||
        !option_duration(call, "timeout", &condition.timeout_ns))
        return EXIT_USAGE;
    if (condition.timeout_ns >= 0 && condition.hold_ns > condition.timeout_ns)
        return usage_error(call, "--for is longer than --timeout, so the wait could never succeed");

    int status = selection_open(call, &selection);
    if (status == EXIT_DONE)
        status = points_choose_one(&selection, call->arguments[0], &point);
    if (status == EXIT_DONE)
        status = parse_band(call, &point, &condition);
    if (status == EXIT_DONE)
        status = is_absent(&point) ? reading_report_absent(&point)
                                   : lend_and_await(call, &selection, &point, &condition);
    selection_close(&selection);
    return status;
}

static const struct command_option options[] = {
    {"within", 0, "MARGIN", "How far from VALUE the point may be, either way", false},
    {"above", 0, "VALUE", "The point is at or above this", false},
    {"below", 0, "VALUE", "The point is at or below this", false},
    {"for", 0, "TIME", "How long the condition has to hold on end (default: one reading)", false},
    {"timeout", 't', "TIME", "When to give up (default: never)", false},
    {"fail-on-error", 0, NULL, "Give up when the device reports an error", false},
    {0},
};

const struct command wait_command = {
    .name = "wait",
    .summary = "Wait until a point has a value, or stays within a band",
    .arguments = "POINT [VALUE]",
    .help =
        "Only good readings count. A reading outside the band, or a silence, starts the time of "
        "--for again. Values and the margin may carry a unit. A TIME is 500ms, 10s, 5min or "
        "2h; a number alone is in seconds.\n"
        "\n"
        "A device's error is named on standard error as soon as it shows. "
        "The exit status is 0 when the condition holds, 1 at the timeout or for --fail-on-error, "
        "and 3 if the device "
        "is silent at the start or at the timeout.",
    .examples = "sensorhal wait -c rig.ini oven.tec1.stable stable --timeout 10min\n"
                "sensorhal wait -p /dev/ttyUSB0 tec1.temperature 25 --within 0.1 --for 30s\n"
                "sensorhal wait -c rig.ini inlet.p1.pressure --below 2psi",
    .options = options,
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run_wait,
    .rank = 80,
};
