/* Noticing when scores are plainly not normal. It is meant to be silent on normal ones. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Of an alternative's first few thousand scores. Zeroed, it is empty. */
typedef struct wr_profile {
    uint64_t count;
    uint64_t repeats; /* scores that equal the one before */
    double first;
    double last;
    double powers[4]; /* sums of powers of the scores less the first */

    bool has_first_stage;
    double first_stage_mean;
    double first_stage_deviation;
} wr_profile;

void wr_profile_add(wr_profile *profile, const double *scores, size_t count, uint64_t first_stage);

/* Whether the first stage saw nothing like the worst that can happen. */
bool wr_looked_safe(const wr_profile *profile, double lowest, double indifference);

/* How the scores depart from the normal, as a phrase to follow the alternative's name, or NULL.
 * The more alternatives are examined, the more evidence it wants. */
const char *wr_describe_departure(const wr_profile *profile, size_t alternatives);
