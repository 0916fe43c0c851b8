/* A tally of the paired differences of every two alternatives. */
#pragma once

#include "stats/selection/procedures/procedures.h"

enum {
    WR_MOST_PAIRED = 2000 /* alternatives: 48 MB */
};

/* For a > b, the tally of a's score less b's is at a (a - 1) / 2 + b. */
static inline size_t wr_pair_index(size_t a, size_t b)
{
    assert(a != b);
    return a > b ? a * (a - 1) / 2 + b : b * (b - 1) / 2 + a;
}

/* A `start` that makes selection->pairs. */
bool wr_start_pairs(wr_selection *selection);
void wr_serialize_pairs(wr_archive archive, wr_selection *selection);
void wr_tally_pairs(wr_selection *selection, const wr_scores *told);

/* The mean of a's score less b's, less `quantile` standard errors. Zero for twins. */
double wr_lower_limit(const wr_selection *selection, size_t a, size_t b, double quantile);
