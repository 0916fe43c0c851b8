/* Each procedure against its paper's steps, written out plainly and run on the same scores. */
#include "stats/estimators/constants.h"
#include "tests/support.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>

enum {
    K = 6,
    N0 = 20,
    ROWS = 6000
};

static double scores[K][ROWS];

/* Means fall by `step`, and deviations rise by `widening`. Part of the noise is common. */
static void fill(unsigned long seed, double step, double widening)
{
    seed_random(seed);
    for (size_t r = 0; r < ROWS; r++) {
        double common = normal(0, 1);

        for (size_t a = 0; a < K; a++) {
            scores[a][r] = common + normal(-step * (double)a, 1 + widening * (double)a);
        }
    }
}

static bool look_up(const wr_trial *trial, double *score, void *context)
{
    (void)context;
    require(trial->replication < ROWS);
    *score = scores[trial->alternative][trial->replication];
    return true;
}

static const wr_decision *run_method(const char *method, size_t count, double indifference,
                                     const char *work)
{
    wr_select_options options = wr_default_select_options();

    options.method = method;
    options.indifference = indifference;
    options.work = work;
    return decide(count, &options, look_up, NULL);
}

static double trials_of(const wr_decision *decision, size_t a)
{
    return (double)wr_decision_contender(decision, a)->trials;
}

static double mean_of(size_t a, size_t count)
{
    return gsl_stats_mean(scores[a], 1, count);
}

static double variance_of_difference(size_t a, size_t b, size_t count)
{
    return gsl_stats_variance(scores[a], 1, count) + gsl_stats_variance(scores[b], 1, count) -
           2 * gsl_stats_covariance(scores[a], 1, scores[b], 1, count);
}

TEST(kn_eliminates_when_the_paper_does)
{
    double delta = 0.3;
    double h2 = (N0 - 1) * (pow(2 * 0.05 / (K - 1), -2.0 / (N0 - 1)) - 1);

    for (unsigned long seed = 1; seed <= 10; seed++) {
        size_t ends[K] = {0};
        size_t left = K;
        size_t r = N0;

        fill(seed, 0.1, 0.2);
        for (; left > 1; r++) {
            for (size_t i = 0; i < (size_t)K * K; i++) {
                size_t a = i / K;
                size_t b = i % K;
                double w = fmax(
                    0, delta / (2.0 * (double)r) *
                           (h2 * variance_of_difference(a, b, N0) / (delta * delta) - (double)r));

                if (ends[a] == 0 && (ends[b] == 0 || ends[b] == r) &&
                    mean_of(a, r) < mean_of(b, r) - w) {
                    ends[a] = r;
                    left--;
                }
            }
        }

        const wr_decision *decision = run_method("kn", K, delta, NULL);
        for (size_t a = 0; a < K; a++) {
            assert_near(trials_of(decision, a), (double)(ends[a] > 0 ? ends[a] : r - 1), 0);
        }
        assert_int_equal(ends[wr_decision_summarise(decision)->best->index], 0);
    }
}

TEST(rinott_sizes_each_sample_by_its_own_variance)
{
    fill(1, 0.3, 0.3);

    const wr_decision *decision = run_method("rinott", K, 0.4, NULL);
    double h = wr_decision_summarise(decision)->constant;

    assert_near(h, wr_rinott_constant(K, N0, 0.95), 0);
    assert_true(wr_decision_summarise(decision)->independent);
    for (size_t a = 0; a < K; a++) {
        assert_near(trials_of(decision, a),
                    ceil(h * h * gsl_stats_variance(scores[a], 1, N0) / 0.16), 0);
    }
}

/* Their pooled variance is the mean of those of all the paired differences. */
TEST(nelson_matejcik_sizes_one_sample_by_the_paired_variance)
{
    double variance = 0;

    fill(2, 0.3, 0);
    for (size_t i = 0; i < (size_t)K * K; i++) {
        variance += variance_of_difference(i / K, i % K, N0) / (K * (K - 1));
    }

    const wr_decision *decision = run_method("nelson-matejcik", K, 0.2, NULL);
    double g = wr_dunnett_constant(K, (K - 1) * (N0 - 1), 0.95);
    double count = ceil(g * g * variance / 0.04);
    const wr_contender *last = wr_decision_contender(decision, K - 1);

    assert_near(trials_of(decision, 0), count, 0);
    assert_near(trials_of(decision, K - 1), count, 0);
    assert_near(last->versus_best[0],
                mean_of(K - 1, (size_t)count) - mean_of(0, (size_t)count) - 0.2, 1e-12);
    assert_near(last->versus_best[1], 0, 0);
}

TEST(subset_keeps_whatever_no_rival_beats_by_a_t_limit)
{
    double t = gsl_cdf_tdist_Qinv(0.05 / (K - 1), 49);
    size_t kept = 0;

    fill(3, 0.2, 0.1);
    const wr_decision *decision = run_method("subset", K, NAN, "300");
    for (size_t a = 0; a < K; a++) {
        double upper = INFINITY;

        for (size_t b = 0; b < K; b++) {
            if (b != a) {
                upper = fmin(upper, mean_of(a, 50) - mean_of(b, 50) +
                                        t * sqrt(variance_of_difference(a, b, 50) / 50));
            }
        }
        assert_int_equal(wr_decision_contender(decision, a)->eliminated, upper < 0);
        assert_near(wr_decision_contender(decision, a)->versus_best[1], fmax(upper, 0), 1e-8);
        kept += upper >= 0;
    }
    assert_in_range(kept, 2, K - 1);
}

/* Wang and Ramdas's martingale for a mean of `centre`, with c^2 = 4, reaches 1 / alpha at the gap.
 */
TEST(the_t_race_states_the_gap_at_which_its_martingale_crosses)
{
    fill(4, 0.01, 0);

    const wr_decision_summary *summary =
        wr_decision_summarise(run_method("t-race", 2, 1e-9, "200"));
    size_t best = summary->best->index;
    double n = 100;
    double sum = 0;
    double squares = 0;

    assert_true(summary->gap > 0.01);
    for (size_t r = 0; r < 100; r++) {
        double x = scores[best][r] - scores[1 - best][r] + summary->gap;

        sum += x;
        squares += x * x;
    }
    assert_near(sqrt(4 / (n + 4)) * pow((n + 4) * squares / ((n + 4) * squares - sum * sum), n / 2),
                20, 1e-6);
}

/* Scores that alternate about their means have known variances. The shares are Chen's: (sd / lag)^2
 * for a rival, and sd sqrt(sum of (share / sd)^2) for the best. */
TEST(ocba_reaches_the_optimal_shares)
{
    static const double lags[] = {0, 1, 2, 2};
    static const double deviations[] = {3, 2, 2, 4};
    double shares[] = {3 * sqrt(4 + 0.25 + 1), 4, 1, 4};

    for (size_t i = 0; i < (size_t)4 * ROWS; i++) {
        scores[i / ROWS][i % ROWS] = (i % 2 ? 1 : -1) * deviations[i / ROWS] - lags[i / ROWS];
    }

    const wr_decision *decision = run_method("ocba", 4, NAN, "12000");
    assert_int_equal(wr_decision_summarise(decision)->trials, 12000);
    for (size_t a = 0; a < 4; a++) {
        double expected = 12000 * shares[a] / (shares[0] + 9);

        /* The budget may end within a round, which is a sixteenth of the whole. */
        assert_near(trials_of(decision, a), expected, expected / 16);
    }
}

/* Six alternatives take three rounds, of six, three and two. */
TEST(halving_and_equal_divide_the_budget_evenly)
{
    static const double expected[K] = {1200, 1200, 600, 200, 200, 200};

    fill(5, 1, 0);
    const wr_decision *halved = run_method("halving", K, NAN, "3600");
    const wr_decision *equal = run_method("equal", K, NAN, "3600");

    for (size_t a = 0; a < K; a++) {
        assert_near(trials_of(halved, a), expected[a], 3);
        assert_near(trials_of(equal, a), 600, 0);
    }
    assert_true(isnan(wr_decision_summarise(halved)->gap) &&
                isnan(wr_decision_summarise(equal)->gap));
    assert_int_equal(wr_decision_summarise(halved)->stop, WR_STOP_WORK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kn_eliminates_when_the_paper_does),
        cmocka_unit_test(rinott_sizes_each_sample_by_its_own_variance),
        cmocka_unit_test(nelson_matejcik_sizes_one_sample_by_the_paired_variance),
        cmocka_unit_test(subset_keeps_whatever_no_rival_beats_by_a_t_limit),
        cmocka_unit_test(the_t_race_states_the_gap_at_which_its_martingale_crosses),
        cmocka_unit_test(ocba_reaches_the_optimal_shares),
        cmocka_unit_test(halving_and_equal_divide_the_budget_evenly),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
