/* The public interface for selecting among a caller's own alternatives. */
#include "base/hash.h"
#include "tests/support.h"

#include <gsl/gsl_cdf.h>

static double uniform_from(uint64_t seed, uint64_t stream)
{
    return ((double)(wr_hash_number(wr_hash_number(0, seed), stream) >> 12) + 0.5) * 0x1p-52;
}

/* Within -1 to 2. The third is the best, by 0.2. */
static bool bounded(const wr_trial *trial, double *score, void *context)
{
    (void)context;
    *score = uniform_from(trial->seed, 0) - uniform_from(trial->seed, 1 + trial->alternative) +
             (trial->alternative == 2 ? 0.2 : 0);
    return true;
}

static bool gaussian(const wr_trial *trial, double *score, void *context)
{
    (void)context;
    *score = gsl_cdf_ugaussian_Pinv(uniform_from(trial->seed, trial->alternative));
    return true;
}

static bool exponential(const wr_trial *trial, double *score, void *context)
{
    (void)context;
    *score = log(uniform_from(trial->seed, trial->alternative));
    return true;
}

static bool constant(const wr_trial *trial, double *score, void *context)
{
    *score = ((const double *)context)[trial->alternative];
    return true;
}

static bool fails_late(const wr_trial *trial, double *score, void *context)
{
    return bounded(trial, score, context) && trial->replication < 30;
}

static wr_select_options options_for(const char *method)
{
    wr_select_options options = wr_default_select_options();

    options.method = method;
    options.range[0] = -1;
    options.range[1] = 2;
    options.indifference = 0.05;
    return options;
}

static const char *repeatable(const wr_decision *decision)
{
    char *text = NULL;

    require(wr_decision_format(decision, "json", &text, NULL) == WR_OK);
    json_t *json = parsed(keep(text, free));
    json_object_del(json, "timing");
    json_object_del(json, "assumed");
    return keep(json_dumps(json, 0), free);
}

TEST(every_method_finds_the_best_and_repeats_by_its_work_on_any_threads)
{
    for (size_t i = 0; wr_method_name(i / 2); i++) {
        wr_select_options options = options_for(wr_method_name(i / 2));

        options.work = i % 2 ? "1503" : "100000";
        const wr_decision *first = decide(5, &options, bounded, NULL);
        assert_int_equal(wr_decision_summarise(first)->best->index, 2);
        assert_true(wr_decision_summarise(first)->trials <= strtoull(options.work, NULL, 10));

        options.work = wr_decision_summarise(first)->work;
        options.threads = 3;
        assert_string_equal(repeatable(decide(5, &options, bounded, NULL)), repeatable(first));
    }
}

TEST(a_run_that_the_clock_stopped_repeats_by_its_work)
{
    for (size_t i = 0; wr_method_name(i); i++) {
        wr_select_options options = options_for(wr_method_name(i));

        options.indifference = 1e-6;
        options.budget_s = 0.02;
        const wr_decision *first = decide(2, &options, bounded, NULL);

        options.budget_s = INFINITY;
        options.work = wr_decision_summarise(first)->work;
        assert_string_equal(repeatable(decide(2, &options, bounded, NULL)), repeatable(first));
    }
}

TEST(constants_ties_and_lone_alternatives_end_with_the_right_answer)
{
    double values[][3] = {{0.2, 0.7, 0.4}, {0.7, 0.7, 0.7}};

    for (size_t i = 0; wr_method_name(i / 4); i++) {
        wr_select_options options = options_for(wr_method_name(i / 4));

        options.minimize = i % 4 == 3;
        const wr_decision_summary *summary = wr_decision_summarise(
            decide(i % 4 == 2 ? 1 : 3, &options, constant, values[i % 4 == 1]));
        assert_near(summary->best->mean, i % 4 < 2 ? 0.7 : 0.2, 0);
        assert_true(summary->trials <= 10000);
    }
}

TEST(replications_share_a_seed_unless_they_must_not)
{
    for (int independent = 0; independent <= 1; independent++) {
        wr_select_options options = options_for("kn");
        const wr_trial *trials = NULL;

        options.independent = independent;
        size_t count = wr_selector_ask(selector_for(3, &options), &trials);
        assert_int_equal(count, 60);
        for (size_t i = 0; i < count * count; i++) {
            const wr_trial *a = &trials[i / count];
            const wr_trial *b = &trials[i % count];

            assert_int_equal(a->seed == b->seed,
                             independent ? a == b : a->replication == b->replication);
            assert_true(a->seed <= INT32_MAX);
        }
    }
}

TEST(asking_and_telling_by_hand_gives_what_a_callback_does)
{
    wr_select_options options = options_for(NULL);
    wr_selector *selector = selector_for(4, &options);
    const wr_trial *trials = NULL;
    static double scores[1 << 14];

    assert_null(wr_decision_summarise(decision_of(selector))->best);
    assert_int_equal(wr_selector_tell(selector, scores, 1, NULL), WR_BAD_INPUT);
    for (size_t count = 0; (count = wr_selector_ask(selector, &trials)) > 0;) {
        for (size_t i = 0; i < count; i++) {
            bounded(&trials[i], &scores[i], NULL);
        }
        assert_int_equal(wr_selector_tell(selector, scores, count, NULL), WR_OK);
    }
    assert_string_equal(repeatable(decision_of(selector)),
                        repeatable(decide(4, &options, bounded, NULL)));
    assert_string_equal(wr_decision_summarise(decision_of(selector))->method, "race");
}

TEST(a_failure_keeps_the_scores_before_it_and_a_broken_range_voids_the_guarantee)
{
    wr_select_options options = options_for("race");
    wr_selector *selector = selector_for(2, &options);
    wr_error error;

    assert_int_equal(wr_selector_run(selector, fails_late, NULL, &error), WR_FAILED);
    assert_contains(error.message, "replication 30");
    assert_int_equal(wr_decision_summarise(decision_of(selector))->trials, 60);
    assert_int_equal(wr_decision_summarise(decision_of(selector))->stop, WR_STOP_FAILURE);

    selector = selector_for(2, &options);
    assert_int_equal(wr_selector_run(selector, gaussian, NULL, &error), WR_BAD_INPUT);
    assert_contains(error.message, "outside the range");
    assert_true(isnan(wr_decision_summarise(decision_of(selector))->gap));
}

TEST(normal_theory_warns_of_other_scores_and_not_of_normal_ones)
{
    static const char *const methods[] = {"kn", "rinott", "best-of-k", "t-race", "nelson-matejcik"};
    double values[] = {0.2, 0.7};

    for (size_t i = 0; i < WR_COUNT(methods); i++) {
        wr_select_options options = wr_default_select_options();

        options.method = methods[i];
        assert_contains(wr_decision_warning(decide(2, &options, constant, values), 0),
                        "zero variance");
        assert_contains(wr_decision_warning(decide(4, &options, exponential, NULL), 0),
                        "race, with --range");
        for (options.seed = 1; options.seed <= 10; options.seed++) {
            assert_null(wr_decision_warning(decide(4, &options, gaussian, NULL), 0));
        }
    }
}

static bool one_good_coin(const wr_trial *trial, double *score, void *context)
{
    (void)context;
    *score =
        uniform_from(trial->seed, trial->alternative) < (trial->alternative == 7777 ? 0.9 : 0.3);
    return true;
}

TEST(race_takes_ten_thousand_alternatives)
{
    wr_select_options options = options_for("race");

    options.range[0] = 0;
    options.range[1] = 1;
    const wr_decision_summary *summary =
        wr_decision_summarise(decide(10000, &options, one_good_coin, NULL));
    assert_int_equal(summary->best->index, 7777);
    assert_int_equal(summary->stop, WR_STOP_FINISHED);
}

/* The first is uniform from 0 to 1, and the second from 0.55 to 0.65. */
static bool wide_or_narrow(const wr_trial *trial, double *score, void *context)
{
    double u = uniform_from(trial->seed, 0);

    (void)context;
    *score = trial->alternative == 0 ? u : 0.55 + 0.1 * u;
    return true;
}

TEST(when_minimising_the_worst_tail_is_the_high_one)
{
    static const struct {
        const char *criterion;
        size_t best;
        double value;
        double error; /* four standard errors, at a hundred trials */
    } cases[] = {
        {"mean", 0, 0.5, 0.12}, {"cvar", 1, 0.6475, 0.005}, {"variance", 1, 0.01 / 12, 0.0003}};

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_select_options options = options_for("race");

        options.minimize = true;
        options.criterion = cases[i].criterion;
        const wr_contender *best =
            wr_decision_summarise(decide(2, &options, wide_or_narrow, NULL))->best;
        assert_int_equal(best->index, cases[i].best);
        assert_true(best->trials >= 100);
        assert_near(best->value, cases[i].value, cases[i].error);
    }
}

/* The second is better 49 times in 50, and the first 20 trials miss its disaster 2 times in 3. */
static bool steady_or_risky(const wr_trial *trial, double *score, void *context)
{
    bool is_disaster = uniform_from(trial->seed, 2) < 0.02;

    gaussian(trial, score, context);
    *score += trial->alternative == 0 ? 0 : is_disaster ? -50 : 2;
    return true;
}

/* The worst twentieth of a standard normal has the mean -2.063, with a standard error of 2.47 over
 * the root of the count. */
TEST(a_tail_is_seen_before_it_is_judged)
{
    static const char *const methods[] = {"t-race", "kn", "iterative"};

    for (uint64_t seed = 0; seed < 12; seed++) {
        wr_select_options options = wr_default_select_options();

        options.method = methods[seed % WR_COUNT(methods)];
        options.criterion = "cvar";
        options.seed = seed;
        const wr_contender *best =
            wr_decision_summarise(decide(2, &options, steady_or_risky, NULL))->best;
        assert_int_equal(best->index, 0);
        assert_true(best->trials >= 400);
        assert_near(best->value, -2.063, 4 * 2.47 / sqrt((double)best->trials));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_finds_the_best_and_repeats_by_its_work_on_any_threads),
        cmocka_unit_test(a_run_that_the_clock_stopped_repeats_by_its_work),
        cmocka_unit_test(constants_ties_and_lone_alternatives_end_with_the_right_answer),
        cmocka_unit_test(replications_share_a_seed_unless_they_must_not),
        cmocka_unit_test(asking_and_telling_by_hand_gives_what_a_callback_does),
        cmocka_unit_test(
            a_failure_keeps_the_scores_before_it_and_a_broken_range_voids_the_guarantee),
        cmocka_unit_test(normal_theory_warns_of_other_scores_and_not_of_normal_ones),
        cmocka_unit_test(race_takes_ten_thousand_alternatives),
        cmocka_unit_test(when_minimising_the_worst_tail_is_the_high_one),
        cmocka_unit_test(a_tail_is_seen_before_it_is_judged),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
