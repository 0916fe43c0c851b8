#include "cli/cli.h"

#include <stdlib.h>
#include <strings.h>

static wr_status find_answer(cli_run *run)
{
    const cli_arguments *arguments = run->arguments;
    const wr_plan_options *shared = &arguments->options;
    wr_compare_options options = arguments->compare;
    char *methods = cli_join(&arguments->methods);
    wr_comparison *comparison = NULL;

    if (!methods) {
        return cli_out_of_memory(run);
    }
    options.methods = arguments->methods.count > 0 ? methods : NULL;
    options.drawn_only = shared->drawn_only;
    options.draw_losses = shared->draw_losses;
    options.independent = shared->independent;
    options.confidence = shared->confidence;
    options.indifference = shared->indifference;
    options.first_stage = shared->first_stage;
    options.seed = shared->seed;
    options.threads = shared->threads;
    options.cluster = shared->cluster;
    options.checkpoint = shared->checkpoint;
    options.checkpoint_every_s = shared->checkpoint_every_s;
    options.work = shared->work;
    options.budget_s = cli_budget(arguments);
    options.spent_s = cli_now() - arguments->began;
    options.on_progress = cli_show_repeats;
    options.context = &run->progress;

    wr_status status = wr_compare(run->scenario, &options, &comparison, &run->error);
    run->answer = comparison;
    free(methods);
    return status;
}

/* Each kind of problem has options that the other would ignore. */
static wr_status check_usage(const cli_arguments *arguments)
{
    const char *noise = arguments->compare.noise;

    if (arguments->file) {
        return cli_refuse_given(arguments, "--alternatives " CLI_SYNTHETIC_OPTIONS,
                                "describes an invented problem, and a scenario's routes are "
                                "another; leave out the option or the file");
    }

    CLI_TRY(cli_refuse_given(arguments, "--layer --set --route --drawn-only ",
                             "is about a scenario; name its file, as in `wayrank compare FILE`"));
    if (noise && strcasecmp(noise, "rare-loss") == 0) {
        return WR_OK;
    }
    return cli_refuse_given(arguments, "--loss ", "needs --noise rare-loss");
}

static const char *warning_at(const cli_run *run, size_t index)
{
    return wr_comparison_warning(run->answer, index);
}

static wr_status format(cli_run *run, const char *name, char **text)
{
    return wr_comparison_format(run->answer, name, text, &run->error);
}

static wr_status save(cli_run *run, const char *path)
{
    return wr_comparison_save(run->answer, path, &run->error);
}

static void free_answer(void *comparison)
{
    wr_comparison_free(comparison);
}

static const cli_job job = {
    .noun = "repeats",
    .stops_on_interrupt = true,
    .can_use_cluster = true,
    .check_usage = check_usage,
    .check_output = cli_check_report_path,
    .find_answer = find_answer,
    .warning_at = warning_at,
    .format = format,
    .save = save,
    .free_answer = free_answer,
};

const cli_command cli_compare = {
    .name = "compare",
    .bits = CLI_COMPARE | CLI_LOADS | CLI_RUNS | CLI_ANALYSES,
    .operands = "[FILE]",
    .summary = "Repeat selection methods on a problem with a known answer.",
    .examples = "  wayrank compare --noise rare-loss --method race,kn\n"
                "  wayrank compare --means spaced --budgets 300,1000,3000 --output sweep.csv\n"
                "  wayrank compare examples/storms.geojson --repeats 200\n",
    .job = &job,
};
