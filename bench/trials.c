/* Trials a second beside one-second time slices. Usage: bench_trials SCENARIO */
#include "bench/time_slices.h"
#include "sim/kernel/kernel.h"
#include "stats/estimators/tally.h"

enum {
    ROUNDS = 25,
    SLICED_WORLDS = 256,
    WORLDS = 100000,
};

typedef struct contender {
    const char *vector_path;
    int threads;
    double best_rate;
} contender;

static wr_result *simulate(const wr_scenario *scenario, const contender *c)
{
    wr_plan_options options = wr_default_plan_options();

    options.job = WR_JOB_SIMULATE;
    options.trials = WORLDS;
    options.threads = c->threads;
    options.vector_path = c->vector_path;
    return run_job(scenario, &options);
}

static double furthest_in_errors(const wr_scenario *scenario, const wr_tally *sliced)
{
    wr_result *result = simulate(scenario, &(contender){0});
    double furthest = 0;

    for (size_t i = 0; wr_result_route(result, i); i++) {
        double error = sqrt(wr_tally_variance(&sliced[i]) / (double)sliced[i].count);

        furthest =
            wr_max(furthest, fabs(wr_result_route(result, i)->mean - sliced[i].mean) / error);
    }
    wr_result_free(result);
    return furthest;
}

/* The contenders take turns, so that a slow spell of the machine falls on all of them. Returns the
 * rival's rate. */
static double race(const wr_scenario *scenario, contender *contenders, size_t count,
                   wr_tally *sliced)
{
    slicer *rival = open_slicer(scenario);
    double sliced_rate = 0;

    for (uint64_t round = 0; round < ROUNDS; round++) {
        double began = wr_now();

        for (uint64_t world = 0; world < SLICED_WORLDS; world++) {
            enter_world(rival, 2 + round, world);
            for (size_t i = 0; i < scenario->route_count; i++) {
                wr_tally_add(&sliced[i], &(double){run_in_slices(rival, i)}, NULL, 1);
            }
        }
        sliced_rate =
            wr_max(sliced_rate, SLICED_WORLDS * (double)scenario->route_count / (wr_now() - began));

        for (contender *c = contenders; c < contenders + count; c++) {
            const wr_kernel *kernel = NULL;
            wr_error lacking;

            if (wr_choose_kernel(c->vector_path, &kernel, &lacking)) {
                wr_result *result = simulate(scenario, c);
                const wr_summary *summary = wr_result_summary(result);

                c->best_rate = wr_max(c->best_rate, (double)summary->trials / summary->seconds);
                wr_result_free(result);
            }
        }
    }
    close_slicer(rival);
    return sliced_rate;
}

int main(int argc, char **argv)
{
    static wr_tally sliced[WR_MOST_DRAWN_ROUTES];
    contender contenders[] = {{"portable", 1, 0}, {"avx2", 1, 0}, {NULL, 1, 0}, {NULL, 2, 0}};

    require(argc == 2, "usage: bench_trials SCENARIO");
    wr_scenario *scenario = load_scenario(argv[1]);
    double sliced_rate = race(scenario, contenders, WR_COUNT(contenders), sliced);

    begin_table("simulator | threads | trials a second | ratio");
    printf("| one-second time slices | 1 | %s | 1 |\n", rounded(sliced_rate).text);
    for (const contender *c = contenders; c < contenders + WR_COUNT(contenders); c++) {
        if (c->best_rate > 0) {
            printf("| the %s path | %d | %s | %s |\n", c->vector_path ? c->vector_path : "widest",
                   c->threads, rounded(c->best_rate).text,
                   rounded(c->best_rate / sliced_rate).text);
        }
    }
    printf("\nTwo threads run at %.2f times one. The slices' means lie within %.1f standard errors "
           "of ours.\n",
           contenders[3].best_rate / contenders[2].best_rate, furthest_in_errors(scenario, sliced));
    wr_scenario_free(scenario);
    return 0;
}
