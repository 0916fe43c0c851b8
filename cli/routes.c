#include "cli/cli.h"

const cli_command cli_routes = {
    .name = "routes",
    .bits = CLI_ROUTES | CLI_LOADS | CLI_RUNS,
    .summary = "List the candidate routes, shortest first.",
    .examples = "  wayrank routes examples/storms.geojson --output candidates.geojson\n",
    .planner_job = WR_JOB_ROUTES,
    .job = &cli_planner_job,
};
