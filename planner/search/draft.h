/* A generated route, and the pool of those worth keeping. */
#ifndef WR_PLANNER_SEARCH_DRAFT_H
#define WR_PLANNER_SEARCH_DRAFT_H

#include "sim/course/course.h"

enum {
    WR_DRAFT_SAMPLES = 24,
    WR_DRAFT_THREATS = 3,
};

/* How heavily the harm from hazards is weighed. Only WR_BALANCED is the true score; the others
 * give the routes that show what time buys in safety. */
typedef enum wr_temper {
    WR_BALANCED,
    WR_BOLD,
    WR_WARY,
    WR_AVOIDS_ALL,
    WR_TEMPER_COUNT,
} wr_temper;

double wr_weight_of_harm(wr_temper temper);

/* What the search varies. The route is the shortest path from each control point to the next, so
 * it is feasible wherever they are put, and bends at obstacles by itself. */
typedef struct wr_sketch {
    wr_points controls; /* on the chart; they include the stations */
    size_t schedule;
    wr_temper temper;
} wr_sketch;

/* A hazard that a route might do well to pass differently. */
typedef struct wr_threat {
    size_t hazard;
    double time; /* about when the two meet */
    double harm;
} wr_threat;

typedef struct wr_draft {
    wr_sketch sketch;
    wr_points path; /* on the chart, before any turns are rounded */
    wr_points places;
    wr_course course;

    /* In the training worlds. */
    double worth; /* the score, less a little for each waypoint */
    double harm;  /* what the hazards take from the score */

    uint64_t family; /* shared by routes that pass every hazard on the same side */
    wr_point samples[WR_DRAFT_SAMPLES]; /* evenly spaced along the path */

    uint64_t id;
    int level;         /* of refinement; each shortens the step */
    int idle;          /* levels in a row that gained nothing */
    bool is_final;     /* refined as far as it goes, or refined as a copy */
    bool is_kept;      /* refine a copy, for it shows a margin that users may want to see */
    unsigned tried_by; /* a bit for each temper that has refined it */
} wr_draft;

/* The worth by a temper's weighing. */
double wr_merit(const wr_draft *draft, wr_temper temper);

/* Whether they are of one family, and nowhere `resolution` apart. */
bool wr_drafts_are_alike(const wr_draft *a, const wr_draft *b, double resolution);

void wr_draft_free(wr_draft *draft);

/* The first draft is the shortest route, and stays. */
typedef struct wr_pool {
    WR_LIST(wr_draft *) drafts;
    double resolution; /* drafts of a family that are nowhere this far apart count as one */
    uint64_t last_id;
} wr_pool;

/* Takes the draft over, and keeps it unless a better one is much the same. */
bool wr_pool_offer(wr_pool *pool, wr_draft *draft);

/* NULL if it has gone. */
wr_draft *wr_pool_find(const wr_pool *pool, uint64_t id);
void wr_pool_remove(wr_pool *pool, const wr_draft *draft);

/* The first, unless with a turn radius the search has found a clearly shorter one. */
const wr_draft *wr_pool_shortest(const wr_pool *pool);

/* The draft of most merit by that temper's weighing. */
const wr_draft *wr_pool_leader(const wr_pool *pool, wr_temper temper);

/* Picks a varied set of the best, in order of worth, and returns how many. It always holds the
 * shortest and each temper's leader, so `most` must allow for those. */
size_t wr_pool_pick(const wr_pool *pool, const wr_draft **picked, size_t most);

void wr_pool_free(wr_pool *pool);

#endif
