#include "cli/cli.h"

#include <string.h>

/* A timeline has no room for warnings, so a short simulation finds those about the routes. */
static wr_status check_routes(cli_run *run)
{
    cli_arguments brief = *run->arguments;

    brief.options.trials = 2;
    brief.options.checkpoint = NULL;
    CLI_TRY(cli_find_routes(run, &brief));
    cli_print_later_warnings(run->result);
    return WR_OK;
}

static wr_status find_trace(cli_run *run)
{
    const cli_arguments *arguments = run->arguments;
    wr_trace *trace = NULL;

    cli_flush_warnings();
    CLI_TRY(check_routes(run));
    CLI_TRY(wr_trace_create(run->scenario, &arguments->options, arguments->traced_world, &trace,
                            &run->error));
    run->answer = trace;
    return WR_OK;
}

static wr_status format(cli_run *run, const char *name, char **text)
{
    return wr_trace_format(run->answer, strcmp(name, "json") == 0 ? "jsonl" : name, text,
                           &run->error);
}

static wr_status save(cli_run *run, const char *path)
{
    return wr_trace_save(run->answer, path, &run->error);
}

static void free_answer(void *trace)
{
    wr_trace_free(trace);
}

static const cli_job trace_job = {
    .noun = "routes",
    .find_answer = find_trace,
    .format = format,
    .save = save,
    .free_answer = free_answer,
};

static const cli_job *choose_job(const cli_arguments *arguments)
{
    return arguments->traced_world != UINT64_MAX ? &trace_job : &cli_planner_job;
}

const cli_command cli_simulate = {
    .name = "simulate",
    .bits = CLI_SIMULATE | CLI_LOADS | CLI_RUNS,
    .summary = "Run a fixed number of trials of each route that you drew.",
    .examples = "  wayrank simulate examples/storms.geojson --trials 100000\n"
                "  wayrank simulate examples/interdiction.geojson --route south --trace 0\n",
    .planner_job = WR_JOB_SIMULATE,
    .choose_job = choose_job,
};
