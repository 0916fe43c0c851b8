#include "stats/estimators/normality.h"

#include <math.h>

enum {
    MOST_EXAMINED = 4096,
    LEAST_EXAMINED = 10,
};

/* A normal score never lies this far below its mean. */
#define UNSEEN_DEVIATIONS 12

/* Milder departures do the procedures little harm, however sure we are of them. */
#define PLAIN_SKEWNESS 1
#define PLAIN_KURTOSIS 4
#define PLAIN_REPEATS 0.4

#define FALSE_ALARMS 1e-4

typedef struct moments {
    double mean;
    double variance;
    double skewness;
    double kurtosis; /* in excess of the normal's */
} moments;

static moments moments_of(const wr_profile *profile)
{
    double n = (double)profile->count;
    double m = profile->powers[0] / n;
    double second = profile->powers[1] / n;
    double third = profile->powers[2] / n;
    double fourth = profile->powers[3] / n;
    double variance = fmax(second - m * m, 0);

    return (moments){
        .mean = profile->first + m,
        .variance = variance,
        .skewness = (third - 3 * m * second + 2 * m * m * m) / (variance * sqrt(variance)),
        .kurtosis = (fourth - 4 * m * third + 6 * m * m * second - 3 * m * m * m * m) /
                        (variance * variance) -
                    3,
    };
}

void wr_profile_add(wr_profile *profile, const double *scores, size_t count, uint64_t first_stage)
{
    for (size_t i = 0; i < count && profile->count < MOST_EXAMINED; i++) {
        profile->first = profile->count == 0 ? scores[i] : profile->first;
        profile->repeats += profile->count > 0 && scores[i] == profile->last;
        profile->last = scores[i];

        double offset = scores[i] - profile->first;
        double square = offset * offset;
        profile->powers[0] += offset;
        profile->powers[1] += square;
        profile->powers[2] += square * offset;
        profile->powers[3] += square * square;

        if (++profile->count == first_stage) {
            moments found = moments_of(profile);

            profile->has_first_stage = true;
            profile->first_stage_mean = found.mean;
            profile->first_stage_deviation = sqrt(found.variance);
        }
    }
}

bool wr_looked_safe(const wr_profile *profile, double lowest, double indifference)
{
    double unseen = profile->first_stage_mean - lowest;
    bool is_far =
        unseen > indifference && unseen > UNSEEN_DEVIATIONS * profile->first_stage_deviation;

    return profile->has_first_stage && isfinite(unseen) && is_far;
}

const char *wr_describe_departure(const wr_profile *profile, size_t alternatives)
{
    double n = (double)profile->count;

    if (profile->has_first_stage && profile->first_stage_deviation == 0) {
        return "showed zero variance in its first stage";
    }
    if (profile->count < LEAST_EXAMINED) {
        return NULL;
    }
    if ((double)profile->repeats > PLAIN_REPEATS * n) {
        return "takes the same few values again and again";
    }

    /* For normal scores these have variances 6 / n and 24 / n, but the second has a long tail. */
    moments found = moments_of(profile);
    double errors = sqrt(2 * log((double)alternatives / FALSE_ALARMS));

    if (fabs(found.skewness) > fmax(PLAIN_SKEWNESS, errors * sqrt(6 / n))) {
        return "has strongly skewed scores";
    }
    if (found.kurtosis > fmax(PLAIN_KURTOSIS, 3 * errors * sqrt(24 / n))) {
        return "has scores with very heavy tails";
    }
    return NULL;
}
