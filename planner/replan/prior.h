/* What the vehicle knows before it has seen anything: for each hazard, a sample of the forms that
 * the scenario allows it. It never changes, so any number of beliefs may share one. */
#pragma once

#include "sim/kernel/fire_sample.h"

typedef struct wr_form_sample {
    const wr_form *forms; /* given that it exists */
    size_t count;
    const wr_fire_sample *fire_samples; /* for a fire, one for each form */
} wr_form_sample;

/* Zeroed, it is empty. */
typedef struct wr_prior {
    wr_arena arena;
    const wr_scenario *scenario;
    wr_form_sample *hazards;
} wr_prior;

/* With up to `count` forms of each, a power of two from 64. False when memory runs out; free it
 * either way. */
bool wr_prior_init(wr_prior *prior, const wr_scenario *scenario, uint64_t seed, size_t count,
                   int threads);
void wr_prior_free(wr_prior *prior);

/* Whether looking at it could tell the vehicle anything. Its rates cannot be seen. */
bool wr_is_in_doubt(const wr_hazard *hazard);
