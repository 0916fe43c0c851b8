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

static wr_status find_answer(cli_run *run)
{
    const cli_arguments *arguments = run->arguments;
    const wr_plan_options *shared = &arguments->options;
    wr_execute_options options = arguments->execute;
    wr_costs costs = wr_default_costs();
    wr_execution *execution = NULL;

    CLI_TRY(read_costs(arguments, &costs, &run->error));
    options.costs = &costs;
    options.drawn_only = shared->drawn_only;
    options.traced_world = arguments->traced_world;
    options.seed = shared->seed;
    options.method = shared->method;
    options.confidence = shared->confidence;
    options.indifference = shared->indifference;
    options.first_stage = shared->first_stage;
    options.budget_s = cli_budget(arguments);
    options.spent_s = cli_now() - arguments->began;
    options.work = shared->work;
    options.threads = shared->threads;
    options.cluster = shared->cluster;
    options.checkpoint = shared->checkpoint;
    options.checkpoint_every_s = shared->checkpoint_every_s;
    options.on_progress = cli_show_progress;
    options.context = &run->progress;

    CLI_TRY(wr_execute(run->scenario, &options, &execution, &run->error));
    run->answer = execution;
    return WR_OK;
}

static wr_status check_output(cli_run *run, const char *path)
{
    return wr_check_execution_path(run->scenario, path, &run->error);
}

static const char *warning_at(const cli_run *run, size_t index)
{
    return wr_execution_warning(run->answer, index);
}

static wr_status format(cli_run *run, const char *name, char **text)
{
    return wr_execution_format(run->answer, name, text, &run->error);
}

static wr_status save(cli_run *run, const char *path)
{
    return wr_execution_save(run->answer, path, &run->error);
}

static void free_answer(void *execution)
{
    wr_execution_free(execution);
}

static const cli_job job = {
    .noun = "policies",
    .stops_on_interrupt = true,
    .can_use_cluster = true,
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
