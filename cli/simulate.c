#include "cli/cli.h"

#include <stdlib.h>

static wr_status deliver(const cli_arguments *arguments, const wr_trace *trace)
{
    wr_error error;
    char *text = NULL;
    wr_status status =
        wr_trace_format(trace, arguments->wants_json ? "jsonl" : "txt", &text, &error);

    status = status == WR_OK ? cli_print(text) : cli_reported(status, &error);
    free(text);

    for (size_t i = 0; i < arguments->outputs.count; i++) {
        wr_status saved =
            cli_reported(wr_trace_save(trace, arguments->outputs.items[i], &error), &error);

        status = status == WR_OK ? saved : status;
    }
    return status;
}

/* A timeline has no room for warnings, so a short simulation finds those about the routes. */
static wr_status check_routes(const cli_arguments *arguments, const wr_scenario *scenario)
{
    cli_arguments brief = *arguments;
    wr_result *result = NULL;

    brief.options.trials = 2;
    brief.options.checkpoint = NULL;

    wr_status status = cli_find_result(&brief, scenario, WR_JOB_SIMULATE, &result);
    if (status == WR_OK) {
        cli_print_later_warnings(result);
    }
    wr_result_free(result);
    return status;
}

static wr_status run_trace(const cli_arguments *arguments)
{
    wr_scenario *scenario = NULL;
    wr_trace *trace = NULL;
    wr_error error;
    wr_status status = cli_load(arguments, &scenario);

    cli_flush_warnings();
    if (status == WR_OK) {
        status = check_routes(arguments, scenario);
    }
    if (status == WR_OK) {
        status = cli_reported(
            wr_trace_create(scenario, &arguments->options, arguments->traced_world, &trace, &error),
            &error);
    }
    if (status == WR_OK) {
        status = deliver(arguments, trace);
    }
    wr_trace_free(trace);
    wr_scenario_free(scenario);
    return status;
}

static wr_status run(const cli_arguments *arguments)
{
    return arguments->traced_world != UINT64_MAX ? run_trace(arguments)
                                                 : cli_run_job(arguments, WR_JOB_SIMULATE);
}

const cli_command cli_simulate = {
    .name = "simulate",
    .bit = CLI_SIMULATE,
    .summary = "Run a fixed number of trials of each route that you drew.",
    .examples = "  wayrank simulate examples/storms.geojson --trials 100000\n"
                "  wayrank simulate examples/interdiction.geojson --route south --trace 0\n",
    .run = run,
};
