/* Running a selector on a function of the caller's. */
#include "stats/sources/selector.h"

#include <inttypes.h>

typedef struct driver {
    wr_selector *selector;
    wr_simulator *simulate;
    void *context;
} driver;

/* In small pieces, so that a deadline wastes little. */
static wr_batch_shape shape(const void *batch, size_t rank_count)
{
    const wr_selector *selector = ((const driver *)batch)->selector;

    (void)rank_count;
    return (wr_batch_shape){selector->trial_count, selector->options.threads,
                            1 + selector->trial_count / 1024, 1};
}

static wr_item_status run_trial(void *batch, const wr_item *item, wr_error *error)
{
    const driver *d = batch;
    const wr_trial *trial = &d->selector->trials[item->index];

    if (d->simulate(trial, &d->selector->answers[item->index], d->context)) {
        return WR_ITEM_DONE;
    }
    wr_set_error(error, WR_FAILED,
                 "\"%s\", replication %" PRIu64 ", seed %" PRIu64 ": the simulator failed",
                 d->selector->names[trial->alternative], trial->replication, trial->seed);
    return WR_ITEM_FAILED;
}

static bool run_batches(driver *d, wr_error *error)
{
    static const wr_batch_type type = {.shape = shape, .run = run_trial};
    wr_selector *selector = d->selector;
    const wr_trial *trials = NULL;

    while (wr_selector_ask(selector, &trials) > 0) {
        size_t finished = 0;
        wr_error failure;
        bool has_run =
            wr_parallel_map(&type, d, NULL, &selector->runner.deadline, &finished, &failure);

        /* The scores from before a failure still count. */
        WR_TRY(wr_tell_scores(selector, selector->answers, finished, error));
        if (!has_run) {
            *error = failure;
            return wr_selector_fail(selector, error);
        }
    }
    return true;
}

wr_status wr_selector_run(wr_selector *selector, wr_simulator *simulate, void *context,
                          wr_error *error)
{
    wr_error cause;

    return wr_finish(run_batches(&(driver){selector, simulate, context}, &cause), &cause, error);
}
