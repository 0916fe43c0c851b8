#include "cli/cli.h"

#include <stdlib.h>
#include <strings.h>

static wr_status compare(const cli_arguments *arguments, const wr_scenario *scenario,
                         wr_comparison **comparison)
{
    const wr_plan_options *shared = &arguments->options;
    wr_compare_options options = arguments->compare;
    cli_watch watch = cli_watch_begin("repeats");
    char *methods = cli_join(&arguments->methods);
    wr_error error = {WR_FAILED, "out of memory"};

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
    options.context = &watch;

    wr_status status = methods ? wr_compare(scenario, &options, comparison, &error) : WR_FAILED;
    cli_watch_end(&watch);
    free(methods);
    return cli_reported(status, &error);
}

static wr_status format(const void *comparison, const char *name, char **text, wr_error *error)
{
    return wr_comparison_format(comparison, name, text, error);
}

static wr_status save(const void *comparison, const char *path, wr_error *error)
{
    return wr_comparison_save(comparison, path, error);
}

static const char *warning_at(const void *comparison, size_t index)
{
    return wr_comparison_warning(comparison, index);
}

/* Each kind of problem has options that the other would ignore. */
static wr_status check_usage(const cli_arguments *arguments)
{
    const char *noise = arguments->compare.noise;

    if (arguments->file) {
        return cli_refuse_given(arguments, "--alternatives " CLI_INVENTING_OPTIONS,
                                "describes an invented problem, and a scenario's routes are "
                                "another; leave out the option or the file");
    }

    wr_status status =
        cli_refuse_given(arguments, "--layer --set --route --drawn-only ",
                         "is about a scenario; name its file, as in `wayrank compare FILE`");
    if (status == WR_OK && (!noise || strcasecmp(noise, "rare-loss") != 0)) {
        status = cli_refuse_given(arguments, "--loss ", "needs --noise rare-loss");
    }
    return status;
}

static wr_status run(const cli_arguments *arguments)
{
    wr_scenario *scenario = NULL;
    wr_comparison *comparison = NULL;
    wr_status status = cli_check_report_paths(arguments);

    cli_catch_interrupts();
    if (status == WR_OK) {
        status = check_usage(arguments);
    }
    if (status == WR_OK && arguments->file) {
        status = cli_load(arguments, &scenario);
    }
    if (status == WR_OK) {
        status = compare(arguments, scenario, &comparison);
    }
    if (status == WR_OK) {
        status = cli_check_strictly(arguments, comparison, warning_at);
    }
    if (status == WR_OK) {
        status = cli_deliver(arguments, comparison, format, save);
    }
    wr_comparison_free(comparison);
    wr_scenario_free(scenario);
    return status;
}

const cli_command cli_compare = {
    .name = "compare",
    .bit = CLI_COMPARE,
    .operands = "[FILE]",
    .summary = "Repeat selection methods on a problem with a known answer.",
    .examples = "  wayrank compare --noise rare-loss --method race,kn\n"
                "  wayrank compare --means spaced --budgets 300,1000,3000 --output sweep.csv\n"
                "  wayrank compare examples/storms.geojson --repeats 200\n",
    .run = run,
};
