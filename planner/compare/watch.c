#include "planner/compare/watch.h"

#include "base/job/clock.h"

#define REPORTED_EVERY_S 0.02

/* Kept back from the budget, to pass the answer on. */
#define RESERVE_S 0.003

bool wr_must_stop(wr_watch *watch, double share)
{
    const wr_compare_options *options = watch->options;
    double seconds = wr_now() - watch->began;

    if (options->on_progress && !atomic_flag_test_and_set(&watch->is_reporting)) {
        if (seconds > watch->reported_at + REPORTED_EVERY_S) {
            watch->reported_at = seconds;
            if (!options->on_progress(watch->done, options->repeats, seconds, options->context)) {
                atomic_store(&watch->cancelled, true);
            }
        }
        atomic_flag_clear(&watch->is_reporting);
    }
    return atomic_load(&watch->cancelled) || seconds > share * options->budget_s - RESERVE_S;
}

/* Cancelling cuts the search and the long run short, and a resumed run must have them whole. */
bool wr_mark_progress(wr_watch *watch, bool is_last, wr_error *error)
{
    bool is_cut_short = atomic_load(&watch->cancelled) && watch->done == 0;

    return is_cut_short || !(is_last || wr_checkpoint_is_due(&watch->checkpoint)) ||
           wr_checkpoint_save(&watch->checkpoint, watch->serializer, watch->study, error);
}
