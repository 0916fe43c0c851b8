/* Trials on the other ranks of a cluster. */
#ifndef WR_PLANNER_TRIALS_SHARED_TRIALS_H
#define WR_PLANNER_TRIALS_SHARED_TRIALS_H

#include "planner/trials/replicator.h"

/* Whether there are other ranks, and the trials would take longer than the messages. */
bool wr_is_worth_sharing(const wr_replicator *replicator, const wr_request *stretch);

/* As wr_run_stretch, with each rank taking a slice of the worlds. A failure is the replicator's
 * fault. */
size_t wr_share_stretch(wr_replicator *replicator, const wr_request *stretch,
                        const wr_deadline *deadline);

/* The other side of that. */
bool wr_answer_stretch(wr_replicator *replicator, wr_rank rank, wr_reader request, wr_text *reply,
                       wr_error *error);

#endif
