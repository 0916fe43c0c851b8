#include "cli/cli.h"

#include <math.h>

/* Of a budget. The explanation has the rest, and whatever the plan leaves. */
#define PLANNING_SHARE 0.6

static wr_status find_answer(cli_run *run)
{
    const cli_arguments *arguments = run->arguments;
    cli_arguments planning = *arguments;
    wr_explain_options options = arguments->explain;
    wr_explanation *explanation = NULL;

    planning.options.budget_s *= PLANNING_SHARE;
    CLI_TRY(cli_find_routes(run, &planning));

    options.threads = arguments->options.threads;

    /* Whoever ended the plan with Ctrl-C wants an answer soon. */
    double left = fmax(cli_budget(arguments) - (cli_now() - arguments->began), 0);
    options.budget_s = wr_result_summary(run->result)->interrupted ? 0 : left;

    CLI_TRY(wr_explain(run->scenario, run->result, &options, &explanation, &run->error));
    run->answer = explanation;
    return WR_OK;
}

static wr_status check_output(cli_run *run, const char *path)
{
    return wr_check_explanation_path(run->scenario, path, &run->error);
}

CLI_DEFINE_ANSWER_STEPS(wr_explanation_warning, wr_explanation_format, wr_explanation_save,
                        wr_explanation_free)

static const cli_job job = {
    .noun = "routes",
    .stops_on_interrupt = true,
    .can_use_cluster = true,
    .check_output = check_output,
    .find_answer = find_answer,
    .warning_at = warning_at,
    .format = format,
    .save = save,
    .free_answer = free_answer,
};

const cli_command cli_explain = {
    .name = "explain",
    .bits = CLI_EXPLAIN | CLI_LOADS | CLI_RUNS | CLI_ANALYSES,
    .summary = "Plan, and then say what decides the outcome and what would change the choice.",
    .examples =
        "  wayrank explain examples/storms.geojson --output why.html\n"
        "  wayrank explain examples/interdiction.geojson --route south --output trials.csv\n",
    .planner_job = WR_JOB_PLAN,
    .job = &job,
};
