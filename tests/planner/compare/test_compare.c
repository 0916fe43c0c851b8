#include "tests/support.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

static void release_comparison(void *comparison)
{
    wr_comparison_free(comparison);
}

static const wr_comparison *compare(const wr_scenario *scenario, const wr_compare_options *options)
{
    wr_comparison *comparison = NULL;
    wr_error error;

    if (wr_compare(scenario, options, &comparison, &error) != WR_OK) {
        fail_at(__FILE__, __LINE__, "%s", error.message);
    }
    return keep(comparison, release_comparison);
}

static wr_compare_options options_for(const char *methods, uint64_t repeats)
{
    wr_compare_options options = wr_default_compare_options();

    options.methods = methods;
    options.repeats = repeats;
    return options;
}

static json_t *repeatable(const wr_comparison *comparison)
{
    char *text = NULL;

    require(wr_comparison_format(comparison, "json", &text, NULL) == WR_OK);
    json_t *json = parsed(keep(text, free));
    json_object_del(json, "timing");
    return json;
}

/* To four standard errors. */
static void assert_share(const wr_showing *showing, double expected)
{
    assert_near(showing->correct.mean, expected,
                4 * sqrt(expected * (1 - expected) / (double)showing->repeats));
}

static void assert_mean(wr_measure measure, double expected)
{
    assert_near(measure.mean, expected, 4 * (measure.interval[1] - measure.mean) / 1.96);
}

static void assert_all_hold(const wr_compare_options *options)
{
    const wr_comparison *comparison = compare(NULL, options);

    for (size_t i = 0; wr_comparison_showing(comparison, i); i++) {
        const wr_showing *showing = wr_comparison_showing(comparison, i);

        if (!(showing->held.mean >= 0.95 - 3 * sqrt(0.95 * 0.05 / (double)showing->repeats))) {
            fail_at(__FILE__, __LINE__, "%s held %g of the time", showing->method,
                    showing->held.mean);
        }
    }
}

/* Of two alternatives with n scores each, the better leads with probability Phi(d sqrt(n / v)),
 * where v is the variance of a difference. */
TEST(equal_samples_of_normal_noise_give_the_closed_form)
{
    wr_compare_options options = options_for("equal", 10000);

    options.alternatives = 2;
    options.budgets = "20,80";
    options.deviation = 3;
    options.spacing = 0.9;
    options.indifference = 1;
    options.variance_ratio = 16;
    options.correlation = 0.8;

    const wr_comparison *comparison = compare(NULL, &options);
    for (size_t i = 0; i < 4; i++) {
        const wr_showing *showing = wr_comparison_showing(comparison, i);
        double variance = 36 + 2.25 - (i < 2 ? 2 * 0.8 * 6 * 1.5 : 0);
        double correct = gsl_cdf_ugaussian_P(0.9 * sqrt((i % 2 ? 40 : 10) / variance));

        assert_int_equal(showing->independent, i >= 2);
        assert_share(showing, correct);
        assert_mean(showing->opportunity_cost, 0.9 * (1 - correct));
        assert_near(showing->good.mean, 1, 0);
        assert_near(showing->trials.mean, (double)showing->budget, 0);
        assert_true(isnan(showing->held.mean));
    }
}

/* With one score each: a difference of exponentials is a Laplace variable; a tie of coins goes
 * either way; and a random lead makes the chance an orthant's. */
TEST(the_other_noises_and_means_give_their_closed_forms)
{
    wr_compare_options options = options_for("equal", 20000);

    options.alternatives = 2;
    options.budgets = "2";
    options.independent = true;
    options.spacing = 0.5;
    options.noise = "skewed";
    assert_share(wr_comparison_showing(compare(NULL, &options), 0), 1 - exp(-0.5) / 2);

    options.noise = "rare-loss";
    options.loss = 0.2;
    assert_share(wr_comparison_showing(compare(NULL, &options), 0),
                 0.8 * 0.7 + (0.8 * 0.3 + 0.2 * 0.7) / 2);

    options.noise = "normal";
    options.means = "random";
    assert_share(wr_comparison_showing(compare(NULL, &options), 0), 0.5 + atan(0.5) / M_PI);

    /* When the noise drowns the means, the choice is behind by their average shortfall. */
    options.means = "spaced";
    options.alternatives = 5;
    options.budgets = "5";
    options.deviation = 1e9;
    assert_mean(wr_comparison_showing(compare(NULL, &options), 0)->opportunity_cost, 1);
}

/* The figures of two other implementations. */
TEST(kn_takes_the_published_number_of_observations)
{
    wr_compare_options options = options_for("kn", 1000);

    options.independent = true;
    assert_mean(wr_comparison_showing(compare(NULL, &options), 0)->trials, 1502);

    options.alternatives = 100;
    options.repeats = 60;
    assert_mean(wr_comparison_showing(compare(NULL, &options), 0)->trials, 20670);
}

/* A first stage with no loss leaves kn a lottery among all that had none. Otherwise the best has
 * room to win. */
TEST(race_holds_for_rare_losses_where_kn_does_not)
{
    wr_compare_options options = options_for("race,kn", 300);
    double clean = pow(0.99, 20);
    double lottery = 0;

    for (unsigned rivals = 0; rivals <= 9; rivals++) {
        lottery += gsl_ran_binomial_pdf(rivals, pow(0.98, 20), 9) / (rivals + 1);
    }
    options.noise = "rare-loss";
    options.independent = true;

    const wr_comparison *comparison = compare(NULL, &options);
    assert_true(wr_comparison_showing(comparison, 0)->correct.mean >= 0.95);
    assert_share(wr_comparison_showing(comparison, 1), clean * lottery + 1 - clean);
}

/* bench/guarantees.c has the long version. */
TEST(every_stated_guarantee_holds_under_its_assumptions)
{
    wr_compare_options options =
        options_for("race,t-race,kn,rinott,nelson-matejcik,best-of-k,subset", 2000);

    options.alternatives = 3;
    options.indifference = 0.5;
    options.first_stage = 8;
    assert_all_hold(&options);

    options.methods = "t-race,kn,rinott,best-of-k,two-phase,subset";
    options.variance_ratio = 9;
    assert_all_hold(&options);

    options.methods = "race";
    options.means = "random";
    options.noise = "skewed";
    options.repeats = 400;
    assert_all_hold(&options);
}

static bool stop_after_some(uint64_t done, uint64_t wanted, double seconds, void *context)
{
    (void)wanted, (void)seconds, (void)context;
    return done == 0;
}

TEST(a_comparison_repeats_on_any_threads_even_if_it_was_stopped)
{
    wr_compare_options options = options_for(NULL, 1000000000);

    options.alternatives = 3;
    options.threads = 3;
    options.on_progress = stop_after_some;
    const json_t *stopped = repeatable(compare(NULL, &options));

    options.threads = 1;
    options.on_progress = NULL;
    options.work = string_at(stopped, "work");
    assert_true(json_equal(repeatable(compare(NULL, &options)), stopped));
}

/* The direct route spends 100 s in a hazard that exists half the time. The other's score is 100
 * less its time. */
TEST(a_scenario_is_judged_against_a_long_run)
{
    const wr_scenario *scenario =
        scenario_of(PLANE_TRIP DIRECT ROUTE("bent", "[[0,0],[5000,3750],[10000,0]]")
                        DISC("'radius':1000,'cost_rate':0.06,'exists':0.5", "[5000,0]"));
    wr_compare_options options = options_for("equal", 4000);

    options.drawn_only = true;
    options.budgets = "10";
    options.truth_trials = 100000;

    const wr_comparison *comparison = compare(scenario, &options);
    const json_t *json = repeatable(comparison);
    assert_string_equal(string_at(json, "problem.best"), "bent");
    assert_near(number_at(json, "problem.routes.0.mean"), 87, 4 * 3 / sqrt(100000));
    assert_near(number_at(json, "problem.routes.1.mean"), 87.5, 1e-9);

    /* It looks the worse if the hazard is there in three worlds of five. */
    assert_share(wr_comparison_showing(comparison, 0), 0.5);

    options.threads = 3;
    assert_true(json_equal(repeatable(compare(scenario, &options)), json));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_samples_of_normal_noise_give_the_closed_form),
        cmocka_unit_test(the_other_noises_and_means_give_their_closed_forms),
        cmocka_unit_test(kn_takes_the_published_number_of_observations),
        cmocka_unit_test(race_holds_for_rare_losses_where_kn_does_not),
        cmocka_unit_test(every_stated_guarantee_holds_under_its_assumptions),
        cmocka_unit_test(a_comparison_repeats_on_any_threads_even_if_it_was_stopped),
        cmocka_unit_test(a_scenario_is_judged_against_a_long_run),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
