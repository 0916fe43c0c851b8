#include "stats/estimators/tally.h"

#include "base/error.h"
#include "stats/estimators/constants.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

typedef double double_pair __attribute__((vector_size(2 * sizeof(double))));

static double_pair deviations_at(const double *values, const double *others, size_t index,
                                 double centre)
{
    double_pair value;
    double_pair other;

    memcpy(&value, &values[index], sizeof value);
    if (others) {
        memcpy(&other, &others[index], sizeof other);
        value -= other;
    }
    return value - centre;
}

/* Four partial sums in a fixed order: fast, and the same bits on every machine. */
wr_sums wr_sum_deviations(const double *values, const double *others, size_t count, double centre)
{
    double_pair plain[2] = {{0}};
    double_pair squared[2] = {{0}};
    size_t i = 0;

    for (; i + 4 <= count; i += 4) {
        double_pair low = deviations_at(values, others, i, centre);
        double_pair high = deviations_at(values, others, i + 2, centre);

        plain[0] += low;
        plain[1] += high;
        squared[0] += low * low;
        squared[1] += high * high;
    }

    wr_sums sums = {(plain[0][0] + plain[0][1]) + (plain[1][0] + plain[1][1]),
                    (squared[0][0] + squared[0][1]) + (squared[1][0] + squared[1][1])};
    for (; i < count; i++) {
        double value = values[i] - (others ? others[i] : 0) - centre;

        sums.plain += value;
        sums.squared += value * value;
    }
    return sums;
}

void wr_tally_add(wr_tally *tally, const double *values, const double *others, size_t count)
{
    if (count == 0) {
        return;
    }
    if (tally->count == 0) {
        tally->mean = values[0] - (others ? others[0] : 0);
    }

    /* Welford's update, a batch at a time. Centring on the old mean avoids cancellation. */
    wr_sums sums = wr_sum_deviations(values, others, count, tally->mean);
    tally->count += count;

    double shift = sums.plain / (double)tally->count;
    tally->mean += shift;
    tally->squares += fmax(sums.squared - shift * sums.plain, 0);
}

double wr_tally_variance(const wr_tally *tally)
{
    assert(!(tally->squares < 0));
    return tally->count > 1 ? tally->squares / (double)(tally->count - 1) : 0;
}

double wr_standard_error(const wr_tally *tally)
{
    return sqrt(wr_tally_variance(tally) / (double)tally->count);
}

/* Student's interval has no width when a rare loss has not yet turned up. So, as Wilson's interval
 * does for a proportion, each side also allows for a few unseen values at its bound. That part
 * shrinks as 1/n, and soon leaves Student's interval as it is. */
void wr_tally_interval(const wr_tally *tally, double confidence, double lowest, double highest,
                       double interval[2])
{
    assert(confidence > 0 && confidence < 1);
    interval[0] = lowest;
    interval[1] = highest;
    if (tally->count < 2) {
        return;
    }

    double count = (double)tally->count;
    double tail = (1 - confidence) / 2;
    double half_width = wr_student_quantile(tail, count - 1) * wr_standard_error(tally);
    double unseen = pow(gsl_cdf_ugaussian_Qinv(tail), 2) / (2 * count);
    double below = isinf(lowest) ? 0 : unseen * (tally->mean - lowest);
    double above = isinf(highest) ? 0 : unseen * (highest - tally->mean);

    interval[0] = fmax(tally->mean - below - hypot(half_width, below), lowest);
    interval[1] = fmin(tally->mean + above + hypot(half_width, above), highest);
}
