#include "cli/cli.h"

#include <stdlib.h>

static wr_status read_costs(const cli_arguments *arguments, wr_costs *costs)
{
    wr_error error;
    wr_status status =
        arguments->costs_file ? wr_costs_load(costs, arguments->costs_file, &error) : WR_OK;

    for (size_t i = 0; status == WR_OK && i < arguments->costs.count; i++) {
        status = wr_costs_set(costs, arguments->costs.items[i], &error);
    }
    return cli_reported(status, &error);
}

static const char *warning_at(const void *execution, size_t index)
{
    return wr_execution_warning(execution, index);
}

static wr_status execute(const cli_arguments *arguments, const wr_scenario *scenario,
                         const wr_costs *costs, wr_execution **execution)
{
    const wr_plan_options *shared = &arguments->options;
    wr_execute_options options = arguments->execute;
    cli_watch watch = cli_watch_begin("policies");
    wr_error error;

    options.costs = costs;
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
    options.context = &watch;

    wr_status status = wr_execute(scenario, &options, execution, &error);
    cli_watch_end(&watch);
    if (status != WR_OK) {
        cli_flush_warnings();
        return cli_reported(status, &error);
    }
    return cli_check_strictly(arguments, *execution, warning_at);
}

static wr_status format(const void *execution, const char *name, char **text, wr_error *error)
{
    return wr_execution_format(execution, name, text, error);
}

static wr_status save(const void *execution, const char *path, wr_error *error)
{
    return wr_execution_save(execution, path, error);
}

static wr_status run(const cli_arguments *arguments)
{
    wr_costs costs = wr_default_costs();
    wr_scenario *scenario = NULL;
    wr_execution *execution = NULL;
    wr_error error;

    cli_catch_interrupts();
    wr_status status = read_costs(arguments, &costs);

    status = status == WR_OK ? cli_load(arguments, &scenario) : status;
    for (size_t i = 0; status == WR_OK && i < arguments->outputs.count; i++) {
        status = cli_reported(
            wr_check_execution_path(scenario, arguments->outputs.items[i], &error), &error);
    }
    status = status == WR_OK ? execute(arguments, scenario, &costs, &execution) : status;
    status = status == WR_OK ? cli_deliver(arguments, execution, format, save) : status;
    wr_execution_free(execution);
    wr_scenario_free(scenario);
    return status;
}

const cli_command cli_execute = {
    .name = "execute",
    .bit = CLI_EXECUTE,
    .summary = "Run missions that replan on the way, and select the best policy for that.",
    .examples =
        "  wayrank execute examples/wildfire.geojson --output missions.html\n"
        "  wayrank execute examples/corridors.geojson --pressure 0 --trials 200 --trace 0\n",
    .run = run,
};
