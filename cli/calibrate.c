#include "cli/cli.h"

#include <stdlib.h>

static wr_status find_answer(cli_run *run)
{
    wr_costs costs = wr_default_costs();

    cli_flush_warnings();
    CLI_TRY(wr_calibrate(run->scenario, &costs, &run->error));
    run->answer = malloc(sizeof costs);
    if (!run->answer) {
        return cli_out_of_memory(run);
    }
    *(wr_costs *)run->answer = costs;
    return WR_OK;
}

static wr_status format(cli_run *run, const char *name, char **text)
{
    return wr_costs_format(run->answer, name, text, &run->error);
}

static wr_status save(cli_run *run, const char *path)
{
    return wr_costs_save(run->answer, run->scenario, path, &run->error) == WR_OK ? WR_OK
                                                                                 : WR_FAILED;
}

static const cli_job job = {
    .find_answer = find_answer,
    .format = format,
    .save = save,
    .free_answer = free,
};

const cli_command cli_calibrate = {
    .name = "calibrate",
    .bits = CLI_CALIBRATE | CLI_LOADS,
    .summary = "Measure what thinking costs on this machine, for `execute`.",
    .examples = "  wayrank calibrate examples/wildfire.geojson --output costs.json\n",
    .job = &job,
};
