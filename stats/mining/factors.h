/* Finding out from a batch of trials which random inputs matter. Nothing here knows what they mean.
 *
 * A factor, here, is one input sorted into a few bins. influence.h and conditions.h see inputs only
 * in that form, so they assume nothing of how a score depends on one. dependencies.h relates events
 * to an outcome, and clusters.h sorts trials into kinds. */
#pragma once

#include "base/arena.h"

#include <stdint.h>

enum {
    WR_MOST_BINS = 64
};

typedef struct wr_factor {
    size_t count;  /* of trials */
    uint8_t *bins; /* for each trial */
    size_t bin_count;
    bool is_discrete;             /* each bin holds one value */
    double tops[WR_MOST_BINS];    /* a bin holds the values above the last top, up to its own */
    double middles[WR_MOST_BINS]; /* the mean of each bin's values */
} wr_factor;

/* Into bins of about equal counts. The bin at each end is then halved again and again, `halvings`
 * times, for an input that matters only when it is extreme. These take their memory from the arena,
 * and give false when it runs out. */
bool wr_bin_values(const double *values, size_t count, size_t most_bins, size_t halvings,
                   wr_arena *arena, wr_factor *factor);

/* Bin a + b * first->bin_count holds the trials in both. It has no tops or middles. */
bool wr_cross_factors(const wr_factor *first, const wr_factor *second, wr_arena *arena,
                      wr_factor *crossed);
