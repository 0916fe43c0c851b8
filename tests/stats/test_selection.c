#include "stats/estimators/constants.h"
#include "stats/selection/procedures/procedures.h"
#include "tests/support.h"

#include <gsl/gsl_statistics.h>

enum {
    MOST = 40,
    BATCH = 512
};

typedef struct problem {
    size_t count;
    double means[MOST];
    double lowest;
    double highest;
    double indifference;
    double (*draw)(double mean, size_t alternative);
} problem;

static double draw_coin(double mean, size_t alternative)
{
    (void)alternative;
    return uniform(0, 1) < mean;
}

static double draw_normal(double mean, size_t alternative)
{
    return normal(mean, 1 + (double)alternative);
}

static double draw_constant(double mean, size_t alternative)
{
    (void)alternative;
    return mean;
}

static void start(wr_selection *selection, const wr_procedure *procedure, const problem *p)
{
    wr_alternative alternatives[MOST];

    for (size_t i = 0; i < p->count; i++) {
        alternatives[i] =
            (wr_alternative){.lowest = p->lowest, .highest = p->highest, .work = 1, .twin = i};
    }
    require(wr_selection_start(selection, procedure,
                               &(wr_selection_settings){.confidence = 0.95,
                                                        .indifference = p->indifference,
                                                        .first_stage = 20,
                                                        .least_batch = 64},
                               alternatives, p->count));
}

/* Returns the scores that it told, which last until the next call. */
static const double *step(wr_selection *selection, const problem *p, uint64_t allowance)
{
    static double scores[MOST * BATCH];

    if (selection->allowance.is_wanted) {
        wr_selection_allow(selection, allowance);
    }

    const wr_request *request = wr_selection_ask(selection);
    if (!request) {
        return NULL;
    }

    size_t count = request->count < BATCH ? request->count : BATCH;

    for (size_t i = 0; i < request->alternative_count; i++) {
        for (size_t j = 0; j < count; j++) {
            scores[i * BATCH + j] =
                p->draw(p->means[request->alternatives[i]], request->alternatives[i]);
        }
    }
    wr_selection_tell(selection, &(wr_scores){scores, BATCH, count});
    return scores;
}

static double shortfall(const problem *p, size_t chosen)
{
    return gsl_stats_max(p->means, 1, p->count) - p->means[chosen];
}

/* The share of runs in which the stated gap was too small at any moment, which is the most that a
 * deadline could ever expose. */
static void assert_guarantee_holds(const wr_procedure *procedure, const problem *p, int repeats)
{
    double failures = 0;

    for (int i = 0; i < repeats; i++) {
        wr_selection selection;
        bool failed = false;

        start(&selection, procedure, p);
        while (!selection.is_finished) {
            step(&selection, p, UINT64_MAX);
            failed |= shortfall(p, selection.best) > selection.gap;
        }
        assert_true(selection.gap <= p->indifference);
        failures += failed;
        wr_selection_free(&selection);
    }
    assert_true(failures / repeats <= 0.05 + 3 * sqrt(0.05 * 0.95 / repeats));
}

TEST(race_holds_for_rare_losses)
{
    problem p = {
        10, {0.98, 0.98, 0.98, 0.98, 0.98, 0.98, 0.99, 0.98, 0.98, 0.98}, 0, 1, 0.0099, draw_coin};

    seed_random(7);
    assert_guarantee_holds(&wr_race, &p, 300);
}

TEST(race_holds_at_every_moment_when_two_are_close)
{
    problem p = {2, {0.5, 0.52}, 0, 1, 0.0199, draw_coin};

    seed_random(8);
    assert_guarantee_holds(&wr_race, &p, 2000);
}

TEST(race_finds_a_best_that_did_not_lead_at_first)
{
    problem p = {MOST, {0}, 0, 1, 0.049, draw_coin};

    for (size_t i = 0; i < MOST; i++) {
        p.means[i] = i == 33 ? 0.55 : 0.5;
    }
    seed_random(9);
    assert_guarantee_holds(&wr_race, &p, 100);
}

TEST(best_of_k_holds_with_unequal_variances)
{
    problem p = {4, {0, 0, 1.001, 0}, -INFINITY, INFINITY, 1, draw_normal};

    seed_random(10);
    assert_guarantee_holds(&wr_best_of_k, &p, 4000);
}

/* The formulas as Law and Kelton give them. */
TEST(best_of_k_takes_the_textbook_samples_and_weights)
{
    problem p = {2, {0, 0}, -INFINITY, INFINITY, 0.5, draw_normal};
    double h1 = wr_dudewicz_dalal_constant(2, 20, 0.95);
    wr_selection selection;

    seed_random(11);
    start(&selection, &wr_best_of_k, &p);
    const double *scores = step(&selection, &p, UINT64_MAX);
    double first_mean = gsl_stats_mean(scores, 1, 20);
    double needed = h1 * h1 * gsl_stats_variance(scores, 1, 20) / 0.25;
    double total = fmax(21, ceil(needed));

    assert_true(selection.request.independent);
    double second_mean = gsl_stats_mean(step(&selection, &p, UINT64_MAX), 1, (size_t)total - 20);
    while (!selection.is_finished) {
        step(&selection, &p, UINT64_MAX);
    }

    double weight = 20 / total * (1 + sqrt(1 - total / 20 * (1 - (total - 20) / needed)));
    assert_near((double)selection.alternatives[0].scores.count, total, 0);
    assert_near(selection.alternatives[0].weighted_mean,
                weight * first_mean + (1 - weight) * second_mean, 1e-10);
    assert_non_null(selection.assumes);
    wr_selection_free(&selection);
}

/* Three pairs at 5% give t(19) at 0.05 / 6, which is 2.625. The differences alternate about their
 * mean by 1, so their standard error is 1 / sqrt(19), and the limit is 0.602. */
TEST(iterative_eliminates_at_the_bonferroni_limit)
{
    problem p = {3, {0}, -9, 9, 0.001, NULL};
    double scores[3][20];
    wr_selection selection;

    for (int i = 0; i < 20; i++) {
        scores[0][i] = i % 3;
        scores[1][i] = scores[0][i] - 0.59 + (i % 2 ? 1 : -1);
        scores[2][i] = scores[0][i] - 0.61 - (i % 2 ? 1 : -1);
    }
    start(&selection, &wr_iterative, &p);
    assert_int_equal(wr_selection_ask(&selection)->count, 20);
    wr_selection_tell(&selection, &(wr_scores){scores[0], 20, 20});

    assert_false(selection.alternatives[1].is_eliminated);
    assert_true(selection.alternatives[2].is_eliminated);
    assert_int_equal(wr_selection_ask(&selection)->alternative_count, 2);
    assert_true(isnan(selection.gap));
    wr_selection_free(&selection);
}

TEST(two_phase_runs_best_of_k_exactly_when_it_fits)
{
    problem p = {3, {0, 5, 0}, -INFINITY, INFINITY, 0.5, draw_normal};

    wr_selection selection;

    seed_random(12);
    start(&selection, &wr_best_of_k, &p);
    while (!selection.is_finished) {
        step(&selection, &p, UINT64_MAX);
    }
    uint64_t needed = selection.work;
    wr_selection_free(&selection);

    for (uint64_t lacking = 0; lacking <= 1; lacking++) {
        seed_random(12);
        start(&selection, &wr_two_phase, &p);
        while (!selection.is_finished) {
            step(&selection, &p, needed - lacking);
        }

        assert_string_equal(selection.branch, lacking ? "iterative" : "best-of-k");
        assert_int_equal(selection.work == needed, !lacking);
        assert_int_equal(isnan(selection.gap) != 0, lacking);
        assert_int_equal(selection.best, 1);
        wr_selection_free(&selection);
    }
}

TEST(ties_constants_and_lone_alternatives_end)
{
    const wr_procedure *procedures[] = {&wr_race, &wr_iterative, &wr_best_of_k, &wr_two_phase};
    const problem problems[] = {
        {3, {0.2, 0.7, 0.4}, 0, 1, 0.01, draw_constant},
        {3, {0.7, 0.7, 0.7}, 0, 1, 0.01, draw_constant},
        {1, {0.7}, 0, 1, 1e-9, draw_coin},
    };

    seed_random(13);
    for (size_t i = 0; i < WR_COUNT(procedures) * WR_COUNT(problems); i++) {
        const problem *p = &problems[i % WR_COUNT(problems)];
        wr_selection selection;

        start(&selection, procedures[i / WR_COUNT(problems)], p);
        while (!selection.is_finished &&
               selection.alternatives[selection.best].scores.count < 2000) {
            step(&selection, p, UINT64_MAX);
        }
        assert_true(selection.is_finished);
        assert_near(shortfall(p, selection.best), 0, 0);
        wr_selection_free(&selection);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(race_holds_for_rare_losses),
        cmocka_unit_test(race_holds_at_every_moment_when_two_are_close),
        cmocka_unit_test(race_finds_a_best_that_did_not_lead_at_first),
        cmocka_unit_test(best_of_k_holds_with_unequal_variances),
        cmocka_unit_test(best_of_k_takes_the_textbook_samples_and_weights),
        cmocka_unit_test(iterative_eliminates_at_the_bonferroni_limit),
        cmocka_unit_test(two_phase_runs_best_of_k_exactly_when_it_fits),
        cmocka_unit_test(ties_constants_and_lone_alternatives_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
