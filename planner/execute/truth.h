/* The one world in which a mission really happens. The vehicle's planner is given nothing of it but
 * sightings. */
#pragma once

#include "planner/replan/belief.h"
#include "sim/agents/reports.h"

/* When a watcher has a hazard in its range. */
typedef struct wr_coverage_span {
    const wr_agent *watcher;
    size_t hazard;
    wr_span span; /* for one that is absent, from when it could not have been missed */
} wr_coverage_span;

/* It must stay where it is. Every function that gives false has run out of memory. */
typedef struct wr_truth {
    wr_arena arena;
    const wr_scenario *scenario;
    wr_worlds worlds;
    size_t lane;
    wr_hazard_draws *draws;
    wr_hop *hops;

    wr_course course; /* the latest that was scored */
    wr_event_trial *scorer;
    wr_view view;
    wr_event_trial *agents;

    /* Of the world in hand. */
    wr_arena scratch;
    wr_scenario windy;                        /* the scenario, with its winds as they are */
    wr_form *forms;                           /* for each hazard; one that is absent never acts */
    wr_fire_sample *fire_samples;             /* likewise, for the fires */
    WR_LIST(wr_coverage_span) coverage_spans; /* watcher by watcher */
} wr_truth;

/* The vehicle's endurance must be finite. Free it whether or not this succeeds. */
bool wr_truth_init(wr_truth *truth, const wr_scenario *scenario, const wr_kernel *kernel);
void wr_truth_free(wr_truth *truth);

bool wr_enter_world(wr_truth *truth, uint64_t seed, uint32_t supply, uint64_t world);

static inline bool wr_truly_exists(const wr_truth *truth, size_t hazard)
{
    return truth->forms[hazard].acts.leave > -INFINITY;
}

/* What anyone would make out who had the hazard in view at that time. */
wr_sighting wr_sighting_of(const wr_truth *truth, size_t hazard, double time);

/* Of a whole trip, with the loss averaged out. */
bool wr_score_trip(wr_truth *truth, const wr_itinerary *trip, double *score, double *arrival,
                   wr_error *error);
