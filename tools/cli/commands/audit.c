/* sensorhal audit: compare a device with what its driver assumes, and keep its answers. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/arguments/selection.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/outfile.h"
#include "tools/cli/output/progress.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"

#include <string.h>

static int print_findings(const struct invocation *call, sensorhal_device *device,
                          const sensorhal_audit *audit)
{
    const char *const name = sensorhal_device_name(device);
    json_t *const findings = json_array();
    sensorhal_severity severity;
    sensorhal_identity identity;
    size_t count = 0;

    sensorhal_device_get_identity(device, &identity);
    for (const char *text; (text = sensorhal_audit_finding(audit, count, &severity)); count++) {
        json_array_append_new(findings,
                              json_pack("{s:s, s:o}", "severity", sensorhal_severity_name(severity),
                                        "text", to_json_text(text)));
        if (!call->json)
            print_line("%s: %s", sensorhal_severity_name(severity), text);
    }

    const int verdict = count == 0 ? EXIT_DONE : EXIT_FAILED;
    if (call->json)
        return exit_status_worst(
            verdict,
            jsonl_print(json_pack("{s:o, s:s, s:s, s:b, s:o}", "device", to_json_text(name),
                                  "model", identity.model, "firmware", identity.firmware, "agrees",
                                  count == 0, "findings", findings)));
    json_decref(findings);
    if (count == 0)
        print_line("%s: the %s with firmware %s agrees with its driver", name, identity.model,
                   identity.firmware);
    else
        print_line("%s: the %s with firmware %s differs from its driver in %zu %s", name,
                   identity.model, identity.firmware, count, count == 1 ? "point" : "points");
    return verdict;
}

static int audit_one(const struct invocation *call, struct chosen_device *chosen)
{
    const char *const path = option_text(call, "output");
    struct progress progress = {.plain = call->trace};
    sensorhal_audit *audit;
    sensorhal_error error;
    int status = selection_connect(chosen);

    if (status != EXIT_DONE)
        return status;

    const sensorhal_status outcome =
        sensorhal_device_audit(chosen->device, progress_show, &progress, &audit, &error);
    progress_clear(&progress);
    if (outcome != SENSORHAL_OK)
        return report_error(&error);

    const char *const text = sensorhal_audit_text(audit);
    if (path)
        status = outfile_write(path, call->yes, text, strlen(text));
    if (path && strcmp(path, "-") == 0)
        status = exit_status_worst(status, sensorhal_audit_finding(audit, 0, NULL) ? EXIT_FAILED
                                                                                   : EXIT_DONE);
    else
        status = exit_status_worst(status, print_findings(call, chosen->device, audit));
    sensorhal_audit_close(audit);
    return status;
}

static int audit_all(const struct invocation *call, const struct selection *selection)
{
    struct chosen_device *chosen;
    const char *rest = "";
    int status = EXIT_DONE;

    if (call->argument_count == 0 && !option_given(call, "output")) {
        for (size_t i = 0; i < selection->device_count; i++)
            status = exit_status_worst(status, audit_one(call, &selection->devices[i]));
        return status;
    }
    status = call->argument_count == 0
                 ? selection_only(selection, &chosen)
                 : selection_split(selection, call->arguments[0], &chosen, &rest);
    if (status == EXIT_DONE && *rest != '\0')
        return usage_error(call, "unexpected \"%s\": audit takes the name of a rig's device", rest);
    return status == EXIT_DONE ? audit_one(call, chosen) : status;
}

static int run_audit(const struct invocation *call)
{
    const char *const path = option_text(call, "output");
    struct selection selection;

    if (path && call->json && strcmp(path, "-") == 0)
        return usage_error(call,
                           "an audit's answers are not JSON, so with --json they need a file");

    int status = path ? outfile_check(path, call->yes) : EXIT_DONE;
    if (status != EXIT_DONE)
        return status;
    status = selection_open(call, &selection);
    if (status == EXIT_DONE)
        status = audit_all(call, &selection);
    selection_close(&selection);
    return status;
}

const struct command audit_command = {
    .name = "audit",
    .summary = "Compare a device with what its driver assumes",
    .arguments = "[DEVICE]",
    .help = "It only reads. The differences come in words, the dangerous ones first. The exit "
            "status is 0 if there are none, and 1 if there are.\n"
            "\n"
            "The file of --output has the device's answers, with its serial number and settings "
            "but no text and no license key. Please attach it to a bug report. \"sensorhal sim "
            "--from\" plays it.",
    .examples = "sensorhal audit -p /dev/ttyUSB0 -a mecom:2 --output tec-1091.audit\n"
                "sensorhal audit -c rig.ini",
    .options =
        (const struct command_option[]){
            {"output", 'o', "FILE",
             .help = "Keep the device's answers; replaces a file only with --yes"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .most_arguments = 1,
    .run = run_audit,
    .rank = 90,
};
