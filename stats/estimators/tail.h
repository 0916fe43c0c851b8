/* The mean of the lowest share of a stream of values (CVaR), in constant memory. */
#pragma once

#include <stddef.h>

enum {
    WR_TAIL_BINS = 256
};

typedef struct wr_bin {
    double least;
    double most;
    double count;
    double sum;
} wr_bin;

/* The bins are in order and do not overlap. They stay narrow near the tail's edge, the only place
 * where their width matters. Zeroed but for `share`, it is empty. */
typedef struct wr_tail {
    double share;
    double count;
    size_t bin_count;
    wr_bin bins[WR_TAIL_BINS + 1];
} wr_tail;

typedef struct wr_tail_estimate {
    double edge; /* the quantile */
    double mean;
} wr_tail_estimate;

void wr_tail_add(wr_tail *tail, const double *values, size_t count);

/* Of a tail that is not empty. Exact for up to WR_TAIL_BINS distinct values. */
wr_tail_estimate wr_estimate_tail(const wr_tail *tail);

/* Rockafellar and Uryasev (2000): the mean of this is at most the tail's mean, and equals it when
 * `edge` is the true quantile. */
static inline double wr_tail_worth(double value, double edge, double share)
{
    return value < edge ? edge - (edge - value) / share : edge;
}

/* The most by which the true mean of the tail exceeds that of wr_tail_worth, for values between
 * `lowest` and `highest`. The chance that it is ever wrong is at most `error_rate`. */
double wr_tail_slack(const wr_tail *tail, double edge, double lowest, double highest,
                     double error_rate);
