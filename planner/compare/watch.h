/* The deadline of a comparison, its caller's say in whether it goes on, and its checkpoint. */
#ifndef WR_PLANNER_COMPARE_WATCH_H
#define WR_PLANNER_COMPARE_WATCH_H

#include "base/job/checkpoint.h"
#include "wayrank/compare.h"

#include <stdatomic.h>

typedef struct wr_watch {
    const wr_compare_options *options;
    double began;
    uint64_t done; /* repeats; it changes only while no other thread is running */

    atomic_flag is_reporting;
    double reported_at;
    atomic_bool cancelled;

    wr_checkpoint checkpoint;
    wr_serializer *serializer; /* of the whole study */
    void *study;
} wr_watch;

/* Whether the caller has cancelled, or this share of the time budget is gone. Any thread may ask.
 */
bool wr_must_stop(wr_watch *watch, double share);

/* Saves the checkpoint, if it is due or this `is_last`. */
bool wr_mark_progress(wr_watch *watch, bool is_last, wr_error *error);

#endif
