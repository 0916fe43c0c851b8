/* Importance sampling for hazards that seldom come near a route.
 *
 * A rare event is a hazard that can touch the course only if something unlikely happens: that it
 * exists, or that its normal error of position is large. Each world is run twice, once as if none
 * of that happens and once given that some does, and the two are weighted by their chances. The
 * mean is unchanged, and the bounds on an outcome shrink with those chances, which is what a proof
 * needs. */
#pragma once

#include "sim/trials.h"

typedef struct wr_rare_event {
    size_t hazard;
    double gap;       /* that its offset must exceed, in metres */
    wr_span interval; /* it is the first to happen where a uniform number falls in this */
} wr_rare_event;

/* Zeroed, it is empty, and trials are to be run as usual. */
typedef struct wr_importance_sampling {
    WR_LIST(wr_rare_event) list;
    double chance;    /* that any of them happens */
    double scores[2]; /* bounds on the weighted outcomes */
    double arrivals[2];
} wr_importance_sampling;

/* Leaves it empty unless that would narrow the bounds greatly. False when memory runs out. The
 * caller frees the list either way. */
bool wr_find_rare_events(const wr_course *course, wr_importance_sampling *rare);

/* As wr_run_trials, for all the worlds of a range, with the loss averaged out. `altered` is room
 * for the draws of each of the scenario's sources. */
void wr_run_weighted_trials(const wr_course *course, const wr_importance_sampling *rare,
                            const wr_worlds *worlds, wr_hazard_draws *altered,
                            wr_workspace *workspace, wr_outcomes *outcomes);
