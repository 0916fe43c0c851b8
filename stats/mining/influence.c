#include "stats/mining/influence.h"

#include "stats/estimators/tally.h"

#include <math.h>

/* Small bins have the most extreme means by luck, so each is marked down by so many errors. */
#define DISCOUNTED_ERRORS 4

typedef struct half {
    size_t first;
    size_t end;
} half;

static half half_of(const wr_factor *factor, int which)
{
    return which == 0 ? (half){0, factor->count / 2} : (half){factor->count / 2, factor->count};
}

typedef struct bin_sums {
    double counts[WR_MOST_BINS];
    double sums[WR_MOST_BINS];
    double squares[WR_MOST_BINS];
} bin_sums;

/* Of scores[i] - others[i] - centre. `others` may be NULL. */
static bin_sums sum_by_bin(const wr_factor *factor, half h, const double *scores,
                           const double *others, double centre)
{
    bin_sums by = {.counts = {0}};

    for (size_t i = h.first; i < h.end; i++) {
        double value = scores[i] - (others ? others[i] : 0) - centre;

        by.counts[factor->bins[i]]++;
        by.sums[factor->bins[i]] += value;
        by.squares[factor->bins[i]] += value * value;
    }
    return by;
}

static wr_tally tally_of(const double *scores, half h)
{
    wr_tally tally = {0};

    wr_tally_add(&tally, scores + h.first, NULL, h.end - h.first);
    return tally;
}

/* If the input has no effect, the covariance of the scores with the other half's bin means is a
 * weighted sum of bounded draws. Bernstein's inequality then holds for any skew of the scores. */
static double test_on(const wr_factor *factor, const double *scores, int which)
{
    half training = half_of(factor, !which);
    half tested = half_of(factor, which);
    wr_tally tally = tally_of(scores, tested);
    bin_sums in_training =
        sum_by_bin(factor, training, scores, NULL, tally_of(scores, training).mean);
    bin_sums in_test = sum_by_bin(factor, tested, scores, NULL, tally.mean);
    double guesses[WR_MOST_BINS];
    double centre = 0;
    double largest_score = 0;

    for (size_t b = 0; b < factor->bin_count; b++) {
        guesses[b] = in_training.sums[b] / (in_training.counts[b] + 1);
        centre += guesses[b] * in_test.counts[b] / (double)tally.count;
    }
    for (size_t i = tested.first; i < tested.end; i++) {
        largest_score = fmax(largest_score, fabs(scores[i] - tally.mean));
    }

    double covariance = 0;
    double squares = 0;
    double largest_guess = 0;
    for (size_t b = 0; b < factor->bin_count; b++) {
        double guess = guesses[b] - centre;

        covariance += guess * in_test.sums[b];
        squares += guess * guess * in_test.counts[b];
        largest_guess = fmax(largest_guess, fabs(guess));
    }

    double spread =
        squares * wr_tally_variance(&tally) + largest_guess * largest_score * covariance / 3;
    return covariance > 0 ? exp(-covariance * covariance / (2 * spread)) : 1;
}

/* Among skewed scores the luckiest bin also varies least, so none counts as quieter than usual. */
static double error_of(const bin_sums *by, size_t bin, double noise)
{
    double count = by->counts[bin];

    if (count == 0) {
        return NAN;
    }

    double variance = (by->squares[bin] - by->sums[bin] * by->sums[bin] / count) / count;
    return sqrt(fmax(variance, noise) / count);
}

/* With `sign` -1 the lowest, and with 1 the highest. */
static size_t surest_end(const wr_influence *influence, size_t bin_count, double sign, size_t taken)
{
    double furthest = -INFINITY;
    size_t end = 0;

    for (size_t b = 0; b < bin_count; b++) {
        double least = sign * influence->means[b] - DISCOUNTED_ERRORS * influence->errors[b];

        if (least > furthest && b != taken) {
            furthest = least;
            end = b;
        }
    }
    return end;
}

wr_influence wr_measure_influence(const wr_factor *factor, const double *scores)
{
    half all = {0, factor->count};
    wr_tally tally = tally_of(scores, all);
    bin_sums by = sum_by_bin(factor, all, scores, NULL, tally.mean);
    wr_influence influence = {.p_value = 1};
    double between = 0;
    double filled = 0;

    for (size_t b = 0; b < factor->bin_count; b++) {
        influence.means[b] = by.counts[b] > 0 ? tally.mean + by.sums[b] / by.counts[b] : NAN;
        between += by.counts[b] > 0 ? by.sums[b] * by.sums[b] / by.counts[b] : 0;
        filled += by.counts[b] > 0;
    }

    double noise = fmax(tally.squares - between, 0) / fmax((double)factor->count - filled, 1);
    for (size_t b = 0; b < factor->bin_count; b++) {
        influence.errors[b] = error_of(&by, b, noise);
    }
    influence.ends[0] = surest_end(&influence, factor->bin_count, -1, SIZE_MAX);
    influence.ends[1] = surest_end(&influence, factor->bin_count, 1, influence.ends[0]);

    if (tally.squares > 0 && filled > 1 && (double)factor->count > 2 * filled) {
        influence.share = fmin(fmax((between - (filled - 1) * noise) / tally.squares, 0), 1);
        influence.p_value =
            fmin(2 * fmin(test_on(factor, scores, 0), test_on(factor, scores, 1)), 1);
    }
    return influence;
}

/* In each bin, the alternative that leads the usual one by most, after a standard error is taken
 * off. */
static void learn_rule(const wr_factor *factor, half h, const double *const *scores, size_t count,
                       size_t usual, size_t *rule)
{
    double leads[WR_MOST_BINS] = {0};

    for (size_t b = 0; b < WR_MOST_BINS; b++) {
        rule[b] = usual;
    }
    for (size_t a = 0; a < count; a++) {
        bin_sums by = sum_by_bin(factor, h, scores[a], scores[usual], 0);

        for (size_t b = 0; b < factor->bin_count; b++) {
            double spread = by.squares[b] - by.sums[b] * by.sums[b] / fmax(by.counts[b], 1);
            double lead = by.counts[b] > 1 ? by.sums[b] - sqrt(fmax(spread, 0)) : 0;

            if (lead > leads[b]) {
                leads[b] = lead;
                rule[b] = a;
            }
        }
    }
}

wr_worth wr_value_of_learning(const wr_factor *factor, const double *const *scores,
                              size_t alternative_count, size_t usual)
{
    size_t taken[WR_MOST_CHOICES] = {0};
    double count = (double)factor->count;
    double sum = 0;
    double squares = 0;
    wr_worth worth = {.substitute = usual};

    assert(usual < alternative_count && alternative_count <= WR_MOST_CHOICES);

    for (int which = 0; which < 2; which++) {
        half tested = half_of(factor, which);
        size_t rule[WR_MOST_BINS];

        learn_rule(factor, half_of(factor, !which), scores, alternative_count, usual, rule);
        for (size_t i = tested.first; i < tested.end; i++) {
            size_t choice = rule[factor->bins[i]];
            double gain = scores[choice][i] - scores[usual][i];

            sum += gain;
            squares += gain * gain;
            taken[choice] += choice != usual;
        }
    }
    for (size_t a = 0; a < alternative_count; a++) {
        worth.switches += taken[a];
        worth.substitute = taken[a] > taken[worth.substitute] ? a : worth.substitute;
    }
    worth.value = sum / count;
    worth.error = sqrt(fmax(squares - sum * sum / count, 0)) / count;
    return worth;
}
