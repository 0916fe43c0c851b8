/* Whether cleverer sampling shortens the time to a guarantee. Usage: bench_sampling SCENARIO */
#include "bench/support.h"
#include "planner/plan/planner.h"

enum {
    REPEATS = 20
};

static void print_cell(const wr_scenario *scenario, wr_plan_options options,
                       bool samples_by_importance)
{
    double began = wr_now();
    double trials = 0;

    options.drawn_only = true;
    options.threads = 1;
    for (options.seed = 1; options.seed <= REPEATS; options.seed++) {
        wr_planner *planner = NULL;
        wr_error error;

        require(wr_planner_create(scenario, &options, &planner, &error) == WR_OK, error.message);
        planner->settings.samples_by_importance = samples_by_importance;
        planner->settings.wants_choice_only = true;
        require(wr_run_job(&planner->runner, &error), error.message);
        trials += (double)planner->selection_run.analysis.trials;
        wr_planner_free(planner);
    }
    printf(" %s ms, %s |", rounded(1e3 * (wr_now() - began) / REPEATS).text,
           rounded(trials / REPEATS).text);
}

#define ROUTE                                                                                      \
    "{\"properties\": {\"role\": \"route\", \"name\": \"%s\"}, \"geometry\": {\"type\": "          \
    "\"LineString\", \"coordinates\": [[0, 0], [5000, %g], [10000, 0]]}}"
#define DEADLY "\"radius\": 200, \"rate\": 1, "

/* Two routes that bend to either side, and a disc half-way along. */
static wr_scenario *trip_past(const char *properties, double north, double bend)
{
    char text[1024];

    wr_format(text, sizeof text,
              "{\"features\": [" PLANE_TRIP ", " ROUTE ", " ROUTE
              ", {\"properties\": {\"role\": \"hazard\", %s}, \"geometry\": {\"type\": \"Point\", "
              "\"coordinates\": [5000, %g]}}]}",
              "north", bend, "south", -bend, properties, north);
    return parse_scenario(text, NULL);
}

static void measure_rare_losses(void)
{
    static const struct {
        const char *cause;
        const char *properties;
        double north;
        double max_loss;
    } cases[] = {
        {"exists 1 time in 20,000", DEADLY "\"exists\": 5e-5", 0, 1e-4},
        {"exists 1 time in 2,000,000", DEADLY "\"exists\": 5e-7", 0, 1e-6},
        {"is 4 deviations away", DEADLY "\"position_sd\": 200", 1000, 1e-4},
        {"is 5 deviations away", DEADLY "\"position_sd\": 200", 1200, 1e-6},
    };

    begin_table("the hazard | `--max-loss` | plain sampling | importance sampling");
    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_scenario *scenario = trip_past(cases[i].properties, cases[i].north, 10);
        wr_plan_options options = wr_default_plan_options();

        options.max_loss = cases[i].max_loss;
        printf("| %s | %g |", cases[i].cause, cases[i].max_loss);
        print_cell(scenario, options, false);
        print_cell(scenario, options, true);
        printf("\n");
        wr_scenario_free(scenario);
    }
}

static void measure_spread(const char *name, wr_scenario *scenario, int rows)
{
    wr_plan_options options = wr_default_plan_options();

    for (int row = 0; row < rows; row++) {
        options.indifference = 0.5 * pow(0.1, row);
        printf("| %s | %g |", name, options.indifference);
        for (int is_spread = 0; is_spread < 2; is_spread++) {
            options.quasi_random = is_spread;
            print_cell(scenario, options, true);
        }
        printf("\n");
    }
    wr_scenario_free(scenario);
}

int main(int argc, char **argv)
{
    require(argc == 2, "usage: bench_sampling SCENARIO");
    begin_table("problem | indifference | random worlds | `--quasi-random`");
    measure_spread(wr_file_name(argv[1]), load_scenario(argv[1]), 1);
    measure_spread("a dead heat",
                   trip_past("\"radius\": 600, \"rate\": 0.002, \"position_sd\": 300", 0, 400), 3);
    measure_rare_losses();
    return 0;
}
