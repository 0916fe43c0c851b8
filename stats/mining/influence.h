/* What one input does to a score, and what it would be worth to know it before choosing.
 *
 * Each learns from one half of the trials and is judged on the other, so that a pattern which is
 * only noise earns nothing. */
#pragma once

#include "stats/mining/factors.h"

typedef struct wr_influence {
    double share;   /* of the variance: Sobol's first-order index, less what the bins blur */
    double p_value; /* a bound on the chance of so clear a pattern if there were none */
    double means[WR_MOST_BINS];  /* NaN for an empty bin */
    double errors[WR_MOST_BINS]; /* their standard errors, likewise */
    size_t ends[2];              /* the bins that are most surely the lowest and the highest */
} wr_influence;

wr_influence wr_measure_influence(const wr_factor *factor, const double *scores);

typedef struct wr_worth {
    double value;      /* of the best rule found, so on average a little below the truth */
    double error;      /* its standard error */
    size_t switches;   /* trials in which that rule leaves the usual choice */
    size_t substitute; /* the alternative that it most often takes then */
} wr_worth;

enum {
    WR_MOST_CHOICES = 34
};

/* scores[a][i] is alternative a's in trial i. `usual` is the best with no knowledge. */
wr_worth wr_value_of_learning(const wr_factor *factor, const double *const *scores,
                              size_t alternative_count, size_t usual);
