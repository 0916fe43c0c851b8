/* Bounds on the mean of bounded values that hold at every moment at once: the predictable
 * empirical-Bernstein confidence sequence of Waudby-Smith and Ramdas (2024), which needs only two
 * sums of each batch. docs/explanation/guarantee.md has the proof. */
#pragma once

#include <stddef.h>

typedef struct wr_bet_sums {
    double stakes;
    double winnings;
} wr_bet_sums;

/* Zeroed, it has seen nothing. */
typedef struct wr_bets {
    double count;
    double total;
    double squared_errors; /* in predicting the values */
    wr_bet_sums sums[2];   /* for the lower bound and the upper */
} wr_bets;

/* All of these must be fixed before the batch is seen. */
typedef struct wr_bet_terms {
    double threshold; /* each bound ever fails with probability at most exp(-threshold) */
    double least;     /* bounds on any one value of the batch */
    double most;

    /* What is bounded may lie this far below and above the mean of the batch's values. */
    double slack[2];

    /* These affect speed alone: the mean is to be told from `origin`, to within `margin`. */
    double origin;
    double margin;
} wr_bet_terms;

/* Bets on values[i] - others[i], where `others` may be NULL, and narrows `bounds` if it can. */
void wr_bet(wr_bets *bets, const wr_bet_terms *terms, const double *values, const double *others,
            size_t count, double bounds[2]);
