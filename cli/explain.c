#include "cli/cli.h"

#include <math.h>
#include <stdlib.h>

/* Of a budget. The explanation has the rest, and whatever the plan leaves. */
#define PLANNING_SHARE 0.6

static wr_status format(const void *explanation, const char *name, char **text, wr_error *error)
{
    return wr_explanation_format(explanation, name, text, error);
}

static wr_status save(const void *explanation, const char *path, wr_error *error)
{
    return wr_explanation_save(explanation, path, error);
}

static const char *warning_at(const void *explanation, size_t index)
{
    return wr_explanation_warning(explanation, index);
}

static wr_status explain(const cli_arguments *arguments, const wr_scenario *scenario,
                         const wr_result *result)
{
    wr_explain_options options = arguments->explain;
    wr_explanation *explanation = NULL;
    wr_error error;

    options.threads = arguments->options.threads;
    options.budget_s = fmax(cli_budget(arguments) - (cli_now() - arguments->began), 0);

    /* Ctrl-C has ended the plan, and asks for an end soon. */
    options.budget_s = wr_result_summary(result)->interrupted ? 0 : options.budget_s;

    wr_status status =
        cli_reported(wr_explain(scenario, result, &options, &explanation, &error), &error);
    status = status == WR_OK ? cli_check_strictly(arguments, explanation, warning_at) : status;
    status = status == WR_OK ? cli_deliver(arguments, explanation, format, save) : status;
    wr_explanation_free(explanation);
    return status;
}

static wr_status run(const cli_arguments *arguments)
{
    cli_arguments planning = *arguments;
    wr_scenario *scenario = NULL;
    wr_result *result = NULL;
    wr_error error;

    cli_catch_interrupts();
    wr_status status = cli_load(arguments, &scenario);

    for (size_t i = 0; status == WR_OK && i < arguments->outputs.count; i++) {
        status = cli_reported(
            wr_check_explanation_path(scenario, arguments->outputs.items[i], &error), &error);
    }
    planning.options.budget_s *= PLANNING_SHARE;
    status = status == WR_OK ? cli_find_result(&planning, scenario, WR_JOB_PLAN, &result) : status;
    status = status == WR_OK ? explain(arguments, scenario, result) : status;
    wr_result_free(result);
    wr_scenario_free(scenario);
    return status;
}

const cli_command cli_explain = {
    .name = "explain",
    .bit = CLI_EXPLAIN,
    .summary = "Plan, and then say what decides the outcome and what would change the choice.",
    .examples =
        "  wayrank explain examples/storms.geojson --output why.html\n"
        "  wayrank explain examples/interdiction.geojson --route south --output trials.csv\n",
    .run = run,
};
