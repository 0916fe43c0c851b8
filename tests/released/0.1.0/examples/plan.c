/* Plans a route within a tenth of a second and prints its waypoints. */
#include <wayrank/wayrank.h>

#include <stdio.h>

int main(int argc, char **argv)
{
    wr_plan_options options = wr_default_plan_options();
    wr_scenario *scenario = NULL;
    wr_result *result = NULL;
    wr_error error = {WR_BAD_INPUT, "give one scenario file"};

    options.budget_s = 0.1;
    if (argc != 2 || wr_scenario_load(argv[1], NULL, &scenario, &error) != WR_OK ||
        wr_plan(scenario, &options, &result, &error) != WR_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        wr_scenario_free(scenario);
        return (int)error.status;
    }

    const wr_summary *summary = wr_result_summary(result);
    const wr_route *best = summary->best;

    printf("%s: arrival %.3f, within %.2g of the best candidate\n", best->name, best->arrival,
           summary->gap);
    for (size_t i = 0; i < best->waypoint_count; i++) {
        printf("%.6f %.6f\n", best->waypoints[i].x, best->waypoints[i].y);
    }

    wr_result_free(result);
    wr_scenario_free(scenario);
    return 0;
}
