#include "cli/cli.h"

static wr_status read_costs(const cli_arguments *arguments, wr_costs *costs, wr_error *error)
{
    if (arguments->costs_file) {
        CLI_TRY(wr_costs_load(costs, arguments->costs_file, error));
    }
    for (size_t i = 0; i < arguments->costs.count; i++) {
        CLI_TRY(wr_costs_set(costs, arguments->costs.items[i], error));
    }
    return WR_OK;
}

/* A mistake in the costs is reported before the scenario is loaded, which may be slow. */
static wr_status check_usage(cli_run *run)
{
    wr_status status = read_costs(run->arguments, &run->costs, &run->error);

    return status == WR_OK ? WR_OK : cli_report_failure(run, status);
}

static wr_status find_answer(cli_run *run)
{
    const cli_arguments *arguments = run->arguments;
    const wr_plan_options *shared = &arguments->options;
    wr_execute_options options = arguments->execute;
    wr_execution *execution = NULL;

    options.costs = &run->costs;
    options.drawn_only = shared->drawn_only;
    options.traced_world = arguments->traced_world;
    options.method = shared->method;
    options.cluster = shared->cluster;
    options.on_progress = cli_show_progress;
    CLI_SET_RUN_OPTIONS(options, run);

    CLI_TRY(wr_execute(run->scenario, &options, &execution, &run->error));
    run->answer = execution;
    return WR_OK;
}

static wr_status check_output(cli_run *run, const char *path)
{
    return wr_check_execution_path(run->scenario, path, &run->error);
}

CLI_DEFINE_ANSWER_STEPS(wr_execution_warning, wr_execution_format, wr_execution_save,
                        wr_execution_free)

static const cli_job job = {
    .noun = "policies",
    .stops_on_interrupt = true,
    .can_use_cluster = true,
    .check_usage = check_usage,
    .check_output = check_output,
    .find_answer = find_answer,
    .warning_at = warning_at,
    .format = format,
    .save = save,
    .free_answer = free_answer,
};

const cli_command cli_execute = {
    .name = "execute",
    .bits = CLI_EXECUTE | CLI_LOADS | CLI_RUNS | CLI_ANALYSES,
    .summary = "Run missions that replan on the way, and select the best policy for that.",
    .examples =
        "  wayrank execute examples/wildfire.geojson --output missions.html\n"
        "  wayrank execute examples/corridors.geojson --pressure 0 --trials 200 --trace 0\n",
    .job = &job,
};
