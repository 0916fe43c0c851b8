#include "cli/cli.h"

typedef struct calibration {
    const wr_scenario *scenario;
    wr_costs costs;
} calibration;

static wr_status format(const void *subject, const char *name, char **text, wr_error *error)
{
    return wr_costs_format(&((const calibration *)subject)->costs, name, text, error);
}

static wr_status save(const void *subject, const char *path, wr_error *error)
{
    const calibration *found = subject;

    return wr_costs_save(&found->costs, found->scenario, path, error);
}

static wr_status run(const cli_arguments *arguments)
{
    wr_scenario *scenario = NULL;
    wr_costs costs = wr_default_costs();
    wr_error error;
    wr_status status = cli_load(arguments, &scenario);

    cli_flush_warnings();
    status =
        status == WR_OK ? cli_reported(wr_calibrate(scenario, &costs, &error), &error) : status;
    status = status == WR_OK ? cli_deliver(arguments, &(calibration){scenario, costs}, format, save)
                             : status;
    wr_scenario_free(scenario);
    return status;
}

const cli_command cli_calibrate = {
    .name = "calibrate",
    .bit = CLI_CALIBRATE,
    .summary = "Measure what thinking costs on this machine, for `execute`.",
    .examples = "  wayrank calibrate examples/wildfire.geojson --output costs.json\n",
    .run = run,
};
