/* One thread's means of trying out routes: on the map, and in the training worlds. */
#ifndef WR_PLANNER_SEARCH_SCOUT_H
#define WR_PLANNER_SEARCH_SCOUT_H

#include "base/job/clock.h"
#include "maps/paths/navigator.h"
#include "planner/search/draft.h"
#include "planner/search/training.h"

enum {
    WR_REMEMBERED_LEGS = 128
};

/* The shortest path between two control points. Most legs of a sketch are as they were. */
typedef struct wr_remembered_leg {
    uint64_t task;
    wr_point from;
    wr_point to;
    wr_points path; /* empty if there is none */
} wr_remembered_leg;

typedef struct wr_scout {
    const wr_training *training;
    wr_navigator navigator;
    wr_workspace workspace;
    wr_remembered_leg legs[WR_REMEMBERED_LEGS];

    /* Of the sketch last traced or scored. */
    wr_points path;
    wr_points flown;
    wr_points places;
    wr_course course;

    /* Of the task in hand. Nothing is remembered from one task to the next, so a task's work is
     * the same whichever thread does it. */
    uint64_t task;
    const wr_deadline *deadline;
    uint64_t work_limit;
    bool may_be_late; /* set once the task has begun */
    uint64_t work;
    uint64_t effort_counted;
    bool was_stopped;
    bool out_of_memory;
} wr_scout;

/* Free the scout whether or not this succeeds. */
bool wr_scout_init(wr_scout *scout, const wr_training *training);
void wr_scout_free(wr_scout *scout);

void wr_scout_begin_task(wr_scout *scout, const wr_deadline *deadline, uint64_t work_limit);

/* Whether the task must be given up: for time, work or memory. Its results are then worthless,
 * and the functions below fail at once. */
bool wr_scout_must_stop(wr_scout *scout);

/* Passes on whether an allocation succeeded, and remembers if not. */
bool wr_scout_allocated(wr_scout *scout, bool succeeded);

/* The shortest path between two points, or NULL. It lasts until the next call. */
const wr_points *wr_scout_leg(wr_scout *scout, wr_point from, wr_point to);

/* The sketch's merit by its own temper, in the first blocks of the training worlds. Minus
 * infinity if it is not feasible. */
double wr_scout_merit(wr_scout *scout, const wr_sketch *sketch, size_t blocks);

/* A draft with the sketch's route and course but no assessment, or NULL. The caller owns it. */
wr_draft *wr_scout_draft(wr_scout *scout, const wr_sketch *sketch);

/* Fills in the draft's worth, harm, family and samples. */
void wr_scout_assess(wr_scout *scout, wr_draft *draft);

/* An assessed draft that is surely feasible, or NULL. The caller owns it. */
wr_draft *wr_scout_finish(wr_scout *scout, const wr_sketch *sketch);

/* Lists the hazards that do the draft most harm, the worst first, and returns how many. */
size_t wr_scout_threats(wr_scout *scout, const wr_draft *draft,
                        wr_threat threats[WR_DRAFT_THREATS]);

#endif
