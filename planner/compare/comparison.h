/* What a comparison holds, for the reports. */
#pragma once

#include "base/notes.h"
#include "wayrank/compare.h"

typedef struct wr_true_mean {
    const char *name;
    double mean;
    double error; /* the standard error of its difference from the best */
} wr_true_mean;

struct wr_comparison {
    wr_arena arena;
    wr_compare_options options; /* with its defaults worked out, and its lists NULL */

    wr_showing *showings;
    size_t showing_count;
    uint64_t repeats; /* of the method that had the most */
    bool assumed_repeats;
    uint64_t trials;
    bool assumed_budget; /* some method spends one, and none was given */
    wr_stop stop;
    double seconds;

    /* Of a scenario; otherwise NULL. */
    const char *file;
    wr_notes notes;
    wr_true_mean *truths; /* for each alternative */
    size_t best;
    size_t doubtful; /* the routes that the long run could not tell from the best */
    uint64_t search_work;
};
