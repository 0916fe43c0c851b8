/* Runs the trials that a selection asks for, across threads and ranks. Each block of worlds is
 * drawn once and every route runs through it. Results are stored by world, so nobody's pace shows.
 *
 * The selection is always told in batches of the same sizes. With more than one core, a run goes
 * ahead of the batch that was asked for, and the later ones are served from what it holds. */
#ifndef WR_PLANNER_TRIALS_REPLICATOR_H
#define WR_PLANNER_TRIALS_REPLICATOR_H

#include "base/job/clock.h"
#include "planner/trials/settings.h"
#include "sim/importance_sampling.h"
#include "stats/selection/analysis.h"

typedef struct wr_replicator {
    const wr_settings *settings;
    const wr_course *const *courses;     /* one for each alternative */
    wr_importance_sampling *rare_events; /* likewise */
    size_t course_count;
    struct wr_replicator_thread *threads;
    size_t capacity; /* the most scores in a batch */
    size_t room;     /* and in a run */

    uint64_t seed;
    double pursuit_step;
    uint64_t spreading_work; /* of the fires in one world */
    double horizon;          /* by which every course has ended */
    bool draws_losses;       /* the scores are real outcomes, not means over the chance of loss */

    /* The latest run, in whole vectors of worlds. Its scores and arrivals are laid out alike. */
    wr_request held;
    size_t stride;
    double *scores;
    double *arrivals;
    wr_error fault; /* on another rank */
} wr_replicator;

/* The settings and courses must outlive it. Free it whether or not this succeeds. */
bool wr_replicator_init(wr_replicator *replicator, const wr_settings *settings,
                        const wr_course *const *courses, size_t count);
void wr_replicator_free(wr_replicator *replicator);

/* For this many scores in a run. False when memory runs out. */
bool wr_replicator_make_room(wr_replicator *replicator, size_t room);

/* The most replications of this request for one run: a few milliseconds' worth. */
uint64_t wr_replicator_batch(const wr_replicator *replicator, const wr_request *request);

/* Runs the request's first `count` replications, or as many as the deadline allows. */
wr_scores wr_replicate(wr_replicator *replicator, const wr_request *request, size_t count,
                       const wr_deadline *deadline);

/* Runs every world of a request, whose `first` and `count` are multiples of WR_WIDEST_LANES, on
 * this rank's threads. The scores go in rows `stride` apart. Returns how many worlds, from the
 * first on, were finished by the deadline. */
size_t wr_run_stretch(wr_replicator *replicator, const wr_request *stretch, size_t stride,
                      const wr_deadline *deadline);

/* The arrivals that go with these scores. */
const double *wr_arrivals_for(const wr_replicator *replicator, const wr_scores *scores);

/* NULL unless some trial could not be finished, which makes the scores worthless. */
const wr_error *wr_replicator_fault(const wr_replicator *replicator);

/* Goes over to another set of worlds. */
void wr_replicator_reseed(wr_replicator *replicator, uint64_t seed);

/* The bounds on a course's outcomes, and the work of a trial. */
wr_entry wr_entry_for(wr_replicator *replicator, size_t alternative);

#endif
