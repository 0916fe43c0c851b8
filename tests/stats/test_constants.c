#include "stats/estimators/constants.h"
#include "stats/estimators/tally.h"
#include "tests/support.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>

/* Dudewicz and Dalal (1975), for k from 2 to 10. */
TEST(h1_agrees_with_the_published_table)
{
    static const struct {
        double confidence;
        double first_stage;
        double h1[9];
    } rows[] = {
        {0.90, 20, {1.896, 2.342, 2.583, 2.747, 2.870, 2.969, 3.051, 3.121, 3.182}},
        {0.90, 40, {1.852, 2.283, 2.514, 2.669, 2.785, 2.878, 2.954, 3.019, 3.076}},
        {0.95, 20, {2.453, 2.872, 3.101, 3.258, 3.377, 3.472, 3.551, 3.619, 3.679}},
        {0.95, 40, {2.386, 2.786, 3.003, 3.150, 3.260, 3.349, 3.422, 3.484, 3.539}},
    };

    for (size_t i = 0; i < WR_COUNT(rows); i++) {
        for (size_t k = 2; k <= 10; k++) {
            assert_near(wr_dudewicz_dalal_constant(k, rows[i].first_stage, rows[i].confidence),
                        rows[i].h1[k - 2], 0.001);
        }
    }
}

/* The difference of two Cauchy variables is a Cauchy of scale 2; of two normals, a normal. */
TEST(h1_has_closed_forms_at_the_extremes)
{
    static const double confidences[] = {0.51, 0.95, 0.9999, 0.9999999};

    for (size_t i = 0; i < WR_COUNT(confidences); i++) {
        double exact = 2 / tan(M_PI * (1 - confidences[i]));

        assert_near(wr_dudewicz_dalal_constant(2, 2, confidences[i]), exact, 1e-4 * exact);
    }
    assert_near(wr_dudewicz_dalal_constant(2, 1e12, 0.975), M_SQRT2 * 1.959964, 1e-4);
}

TEST(h1_holds_by_simulation_for_many_alternatives)
{
    enum {
        REPEATS = 20000,
        ALTERNATIVES = 100
    };
    double h1 = wr_dudewicz_dalal_constant(ALTERNATIVES, 3, 0.9);
    double wins = 0;

    seed_random(4);
    for (int i = 0; i < REPEATS; i++) {
        double values[ALTERNATIVES];

        /* Student's t with two degrees of freedom, by its inverse. */
        for (int j = 0; j < ALTERNATIVES; j++) {
            double u = uniform(0, 1);

            values[j] = (2 * u - 1) / sqrt(2 * u * (1 - u));
        }
        wins += values[0] + h1 > gsl_stats_max(values + 1, 1, ALTERNATIVES - 1);
    }
    assert_near(wins / REPEATS, 0.9, 4 * sqrt(0.09 / REPEATS));
}

TEST(rinotts_h_agrees_with_the_published_table)
{
    static const struct {
        double confidence;
        double first_stage;
        size_t alternatives;
        double h;
    } rows[] = {
        {0.90, 5, 2, 2.291},   {0.90, 20, 10, 3.437}, {0.95, 10, 2, 2.614},  {0.95, 10, 8, 4.106},
        {0.95, 20, 10, 3.875}, {0.95, 50, 2, 2.373},  {0.975, 10, 8, 4.635},
    };

    for (size_t i = 0; i < WR_COUNT(rows); i++) {
        assert_near(
            wr_rinott_constant(rows[i].alternatives, rows[i].first_stage, rows[i].confidence),
            rows[i].h, 0.001);
    }
}

/* With one rival, both come down to the difference of two t variables. With known variances,
 * Rinott's is a normal quantile. */
TEST(rinotts_h_has_closed_forms_at_the_extremes)
{
    assert_near(wr_rinott_constant(2, 2, 0.99), 2 / tan(M_PI * 0.01), 0.01);
    assert_near(wr_rinott_constant(2, 3, 0.9999), wr_dudewicz_dalal_constant(2, 3, 0.9999), 0.01);
    assert_near(wr_rinott_constant(10000, 1e9, 0.95),
                M_SQRT2 * gsl_cdf_ugaussian_Pinv(pow(0.95, 1.0 / 9999)), 1e-3);
}

/* Dunnett (1955), one-sided. */
TEST(dunnetts_value_agrees_with_the_published_table)
{
    static const struct {
        size_t rivals;
        double degrees;
        double confidence;
        double value;
    } rows[] = {
        {1, 10, 0.95, 1.81}, {3, 10, 0.95, 2.34}, {2, 30, 0.95, 1.99}, {5, 30, 0.95, 2.33},
        {4, 12, 0.99, 3.32}, {7, 12, 0.99, 3.56}, {2, 60, 0.99, 2.64}, {4, 60, 0.99, 2.87},
    };

    for (size_t i = 0; i < WR_COUNT(rows); i++) {
        assert_near(wr_dunnett_constant(rows[i].rivals + 1, rows[i].degrees, rows[i].confidence),
                    rows[i].value, 0.006);
    }
}

TEST(student_quantiles_agree_with_tables)
{
    assert_near(wr_student_quantile(0.025, 1), 12.706, 0.001);
    assert_near(wr_student_quantile(0.025, 19), 2.093, 0.001);
    assert_near(wr_student_quantile(0.0005, 30), 3.646, 0.001);
    assert_near(wr_student_quantile(0.025, 1e14), 1.960, 0.001);
    for (int digits = 1; digits < 12; digits++) {
        for (int degrees = 5; degrees < 100000; degrees *= 2) {
            double tail = 2.5 * pow(0.1, digits);

            assert_near(gsl_cdf_tdist_Q(wr_student_quantile(tail, degrees), degrees) / tail, 1,
                        1e-7);
        }
    }
}

TEST(a_tally_agrees_with_two_passes_however_it_is_fed)
{
    double values[1000];
    wr_tally tally = {0};

    seed_random(5);
    for (size_t i = 0; i < WR_COUNT(values); i++) {
        values[i] = normal(1e6, 0.01);
    }
    wr_tally_add(&tally, values, NULL, 1);
    wr_tally_add(&tally, values + 1, NULL, 106);
    wr_tally_add(&tally, values + 107, NULL, 893);

    assert_near(tally.mean, gsl_stats_mean(values, 1, 1000), 1e-9);
    assert_near(wr_tally_variance(&tally), gsl_stats_variance(values, 1, 1000), 1e-11);
}

/* With a loss in 200, a sample of 200 has none 37% of the time, and Student's interval no width. */
TEST(intervals_cover_a_rare_loss)
{
    enum {
        REPEATS = 4000
    };
    double covered = 0;

    seed_random(6);
    for (int i = 0; i < REPEATS; i++) {
        wr_tally tally = {0};
        double interval[2];

        for (int j = 0; j < 200; j++) {
            wr_tally_add(&tally, &(double){uniform(0, 1) < 0.005 ? -100 : 100}, NULL, 1);
        }
        wr_tally_interval(&tally, 0.95, -100, 100, interval);
        covered += interval[0] <= 99 && 99 <= interval[1];
    }
    assert_true(covered / REPEATS >= 0.95 - 3 * sqrt(0.95 * 0.05 / REPEATS));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(h1_agrees_with_the_published_table),
        cmocka_unit_test(h1_has_closed_forms_at_the_extremes),
        cmocka_unit_test(h1_holds_by_simulation_for_many_alternatives),
        cmocka_unit_test(rinotts_h_agrees_with_the_published_table),
        cmocka_unit_test(rinotts_h_has_closed_forms_at_the_extremes),
        cmocka_unit_test(dunnetts_value_agrees_with_the_published_table),
        cmocka_unit_test(student_quantiles_agree_with_tables),
        cmocka_unit_test(a_tally_agrees_with_two_passes_however_it_is_fed),
        cmocka_unit_test(intervals_cover_a_rare_loss),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
