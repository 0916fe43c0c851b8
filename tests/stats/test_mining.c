/* The analyses behind an explanation, on made-up data whose truth is known. */
#include "stats/mining/clusters.h"
#include "stats/mining/conditions.h"
#include "stats/mining/dependencies.h"
#include "stats/mining/influence.h"
#include "tests/support.h"

enum {
    TRIALS = 8192,
    INPUTS = 4,
    BINS = 20,
};

typedef struct sample {
    wr_arena arena;
    double inputs[INPUTS][TRIALS];
    wr_factor factors[INPUTS];
    double scores[TRIALS];
} sample;

static sample data;

/* Uniform from 0 to 1. */
static void draw_inputs(void)
{
    wr_arena_free(&data.arena);
    for (size_t f = 0; f < INPUTS; f++) {
        for (size_t i = 0; i < TRIALS; i++) {
            data.inputs[f][i] = uniform(0, 1);
        }
        require(wr_bin_values(data.inputs[f], TRIALS, BINS, 0, &data.arena, &data.factors[f]));
    }
}

/* The terms have variances of 9, 4 and 3 twelfths. A share's standard error is under 1 / sqrt(n),
 * and the bins blur away a 400th of it. */
TEST(shares_of_the_variance_are_sobols_indices)
{
    static const double shares[] = {9.0 / 16, 4.0 / 16, 0, 0};

    seed_random(1);
    draw_inputs();
    for (size_t i = 0; i < TRIALS; i++) {
        data.scores[i] =
            3 * data.inputs[0][i] + 2 * fabs(2 * data.inputs[1][i] - 1) + normal(0, 0.5);
    }
    for (size_t f = 0; f < INPUTS; f++) {
        wr_influence influence = wr_measure_influence(&data.factors[f], data.scores);

        assert_near(influence.share, shares[f], 3 / sqrt(TRIALS));
        assert_true(shares[f] > 0 ? influence.p_value < 1e-20 : influence.p_value > 0.01);
    }
}

/* Scores that are nearly always 0 are where an F test goes wrong. */
TEST(rare_losses_raise_no_more_false_alarms_than_the_level)
{
    int alarms = 0;

    seed_random(2);
    draw_inputs();
    for (int repeat = 0; repeat < 250; repeat++) {
        for (size_t i = 0; i < TRIALS; i++) {
            data.scores[i] = uniform(0, 1) < 0.001 ? -exp(normal(0, 2)) : 0;
        }
        for (size_t f = 0; f < INPUTS; f++) {
            alarms += wr_measure_influence(&data.factors[f], data.scores).p_value <= 0.02;
        }
    }
    assert_true(alarms <= 20 + 3 * sqrt(20));
}

/* To know x is to take x - 0.7 only when that is positive: 0.3^2 / 2. */
TEST(the_value_of_learning_has_a_closed_form)
{
    static double nothing[TRIALS];
    const double *scores[] = {nothing, data.scores};

    seed_random(3);
    draw_inputs();
    for (size_t i = 0; i < TRIALS; i++) {
        data.scores[i] = data.inputs[0][i] - 0.7 + normal(0, 0.1);
    }

    wr_worth worth = wr_value_of_learning(&data.factors[0], scores, 2, 0);
    assert_near(worth.value, 0.045, 4 * worth.error);
    assert_true(worth.error < 0.002);
    assert_int_equal(worth.substitute, 1);
    assert_int_equal(wr_value_of_learning(&data.factors[1], scores, 2, 0).switches, 0);
}

TEST(a_box_that_no_one_input_shows_is_found_and_noise_gives_none)
{
    wr_conditions found;

    seed_random(4);
    draw_inputs();
    for (size_t i = 0; i < TRIALS; i++) {
        data.scores[i] =
            normal(data.inputs[1][i] > 0.75 && data.inputs[3][i] <= 0.25 ? 1 : -1, 0.5);
    }
    require(wr_find_conditions(data.factors, INPUTS, data.scores, 3.4, &found));
    assert_int_equal(found.count, 1);
    assert_int_equal(found.items[0].term_count, 2);
    assert_near(found.items[0].chance, 1.0 / 16, 4 * sqrt(1.0 / 16 / (TRIALS / 2.0)));
    for (const wr_term *term = found.items[0].terms; term < found.items[0].terms + 2; term++) {
        assert_true(term->factor == 1 ? term->low == 15 && term->high == 19
                                      : term->factor == 3 && term->low == 0 && term->high == 4);
    }

    for (int repeat = 0; repeat < 20; repeat++) {
        for (size_t i = 0; i < TRIALS; i++) {
            data.scores[i] = normal(0, 1);
        }
        require(wr_find_conditions(data.factors, INPUTS, data.scores, 3.4, &found));
        assert_int_equal(found.count, 0);
    }
    wr_arena_free(&data.arena);
}

enum {
    EVENTS = 14,
    CASES = 3000,
    TOP = 6,
};

typedef struct streams {
    unsigned had[CASES]; /* a bit for each event, and then one for the outcome */
    uint64_t bits[EVENTS + 1][CASES / 64 + 1];
    const uint64_t *events[EVENTS];
    wr_dependency items[TOP];
} streams;

static wr_dependencies mine(streams *s, bool has_causes)
{
    wr_dependencies found = {.items = s->items, .wanted = TOP};

    memset(s, 0, sizeof *s);
    for (size_t i = 0; i < CASES; i++) {
        for (unsigned e = 0; e < EVENTS; e++) {
            s->had[i] |= (unsigned)(uniform(0, 1) < (e < 7 ? 0.5 : 0.03)) << e;
        }

        double chance =
            0.1 + has_causes * (0.6 * ((s->had[i] & 7) == 7) + 0.2 * ((s->had[i] & 48) == 48));
        s->had[i] |= (unsigned)(uniform(0, 1) < chance) << EVENTS;
        for (unsigned e = 0; e <= EVENTS; e++) {
            s->bits[e][i / 64] |= (uint64_t)(s->had[i] >> e & 1) << i % 64;
        }
    }
    for (size_t e = 0; e < EVENTS; e++) {
        s->events[e] = s->bits[e];
    }
    require(wr_find_dependencies(&(wr_streams){CASES, s->bits[EVENTS], s->events, EVENTS}, 0.01,
                                 &found));
    return found;
}

/* From the definition: twice the sum of observed times the log of observed over expected. */
static double plain_g(const streams *s, unsigned precursor)
{
    double table[2][2] = {{0}};
    double g = 0;

    for (size_t i = 0; i < CASES; i++) {
        table[(s->had[i] & precursor) == precursor][s->had[i] >> EVENTS]++;
    }
    for (int cell = 0; cell < 4; cell++) {
        const double *row = table[cell / 2];
        double expected = (row[0] + row[1]) * (table[0][cell % 2] + table[1][cell % 2]) / CASES;

        g += row[cell % 2] > 0 ? 2 * row[cell % 2] * log(row[cell % 2] / expected) : 0;
    }
    return g;
}

TEST(the_pruned_search_finds_what_trying_everything_does)
{
    static streams s;
    wr_ranked all[500];
    size_t count = 0;

    seed_random(5);

    wr_dependencies found = mine(&s, true);
    for (unsigned precursor = 1; precursor < 1U << EVENTS; precursor++) {
        bool counts = __builtin_popcount(precursor) <= 3;
        double g = counts ? plain_g(&s, precursor) : 0;

        for (unsigned part = (precursor - 1) & precursor; counts && part > 0;
             part = (part - 1) & precursor) {
            counts = g >= plain_g(&s, part) + WR_LEAST_ADDED_G;
        }
        if (counts) {
            all[count++] = (wr_ranked){-g, precursor};
        }
    }
    wr_sort_ranked(all, count);

    assert_int_equal(all[0].index, 7);
    assert_int_equal(found.count, TOP);
    assert_int_equal(found.possible, 14 + 91 + 364);
    assert_true(found.examined < found.possible);
    for (size_t i = 0; i < TOP; i++) {
        assert_near(found.items[i].g, -all[i].key, 1e-8);
    }
}

TEST(events_that_cause_nothing_give_no_dependency)
{
    static streams s;
    size_t alarms = 0;

    seed_random(6);
    for (int repeat = 0; repeat < 100; repeat++) {
        alarms += mine(&s, false).count > 0;
    }
    assert_true(alarms <= 1 + 3);
}

/* Fisher's lady tasting tea, with ten cups of each: all right has a chance of 1 in 184,756. */
TEST(the_p_value_is_fishers)
{
    const uint64_t cups = 0x3ff;
    wr_dependency item;
    wr_dependencies found = {.items = &item, .wanted = 1};

    require(wr_find_dependencies(&(wr_streams){20, &cups, &(const uint64_t *){&cups}, 1}, 0.01,
                                 &found));
    assert_near(item.p_value, 2.0 / 184756, 1e-15);
    assert_near(item.g, 40 * log(2), 1e-12);
}

TEST(clumps_are_clusters_and_a_smooth_spread_is_one)
{
    static wr_data_point data_points[1500];

    seed_random(7);
    for (size_t i = 0; i < WR_COUNT(data_points); i++) {
        data_points[i] =
            (wr_data_point){.traits = {normal(i % 3 == 0, 0.05), normal(1e4 * (i % 3 == 1), 500)}};
    }
    assert_int_equal(wr_find_clusters(data_points, WR_COUNT(data_points)), 3);
    for (size_t i = 3; i < WR_COUNT(data_points); i++) {
        assert_int_equal(data_points[i].cluster, data_points[i % 3].cluster);
    }

    for (int shape = 0; shape < 4; shape++) {
        for (size_t i = 0; i < WR_COUNT(data_points); i++) {
            double values[] = {uniform(0, 1), normal(0, 1), -log(uniform(0, 1)), 7};

            data_points[i] = (wr_data_point){.traits = {values[shape]}};
        }
        assert_int_equal(wr_find_clusters(data_points, WR_COUNT(data_points)), 1);
    }
}

/* The effect is from 0 to 1 and the noise is 5, so the tiny bins in the tails are mostly noise. */
TEST(the_quoted_bins_are_well_measured_ones)
{
    seed_random(9);
    for (int repeat = 0; repeat < 20; repeat++) {
        wr_arena arena = {0};
        wr_factor factor;

        draw_inputs();
        for (size_t i = 0; i < TRIALS; i++) {
            data.scores[i] = data.inputs[0][i] + normal(0, 5);
        }
        require(wr_bin_values(data.inputs[0], TRIALS, 8, 7, &arena, &factor));

        wr_influence influence = wr_measure_influence(&factor, data.scores);
        for (size_t end = 0; end < 2; end++) {
            size_t bin = influence.ends[end];

            assert_true(influence.errors[bin] < 1.2 * 5 / sqrt(TRIALS / 32.0));
            assert_near(influence.means[bin], factor.middles[bin], 4 * influence.errors[bin]);
        }
        wr_arena_free(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shares_of_the_variance_are_sobols_indices),
        cmocka_unit_test(rare_losses_raise_no_more_false_alarms_than_the_level),
        cmocka_unit_test(the_value_of_learning_has_a_closed_form),
        cmocka_unit_test(a_box_that_no_one_input_shows_is_found_and_noise_gives_none),
        cmocka_unit_test(the_pruned_search_finds_what_trying_everything_does),
        cmocka_unit_test(events_that_cause_nothing_give_no_dependency),
        cmocka_unit_test(the_p_value_is_fishers),
        cmocka_unit_test(clumps_are_clusters_and_a_smooth_spread_is_one),
        cmocka_unit_test(the_quoted_bins_are_well_measured_ones),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
