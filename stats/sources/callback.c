/* Running a selector on a function of the caller's. */
#include "stats/sources/selector.h"

#include <inttypes.h>

typedef struct driver {
    wr_selector *selector;
    wr_simulator *simulate;
    void *context;
    _Atomic size_t unbroken; /* no trial before this one has failed or been left out */
    _Atomic size_t failed;   /* the first that failed */
} driver;

static void lower(_Atomic size_t *limit, size_t index)
{
    size_t seen = *limit;

    while (index < seen && !atomic_compare_exchange_weak(limit, &seen, index)) {
    }
}

static void run_trial(driver *d, size_t i)
{
    wr_selector *selector = d->selector;

    if (i >= d->unbroken) {
        return;
    }
    if (wr_deadline_passed(&selector->deadline)) {
        lower(&d->unbroken, i);
    } else if (!d->simulate(&selector->trials[i], &selector->answers[i], d->context)) {
        lower(&d->failed, i);
        lower(&d->unbroken, i);
    }
}

static bool run_batch(driver *d, size_t count, wr_error *error)
{
    wr_selector *selector = d->selector;
    int threads = selector->options.threads;

    atomic_store_explicit(&d->unbroken, count, memory_order_relaxed);
    if (threads == 1) {
        for (size_t i = 0; i < count; i++) {
            run_trial(d, i);
        }
    } else {
        /* In small pieces and in order, so that a deadline wastes little. */
#pragma omp parallel for num_threads(threads) schedule(dynamic, 1 + count / 1024)
        for (size_t i = 0; i < count; i++) {
            run_trial(d, i);
        }
    }

    if (!wr_tell_answers(selector, d->unbroken, error)) {
        return false;
    }
    if (d->failed < count) {
        const wr_trial *trial = &selector->trials[d->failed];

        wr_set_error(error, WR_FAILED,
                     "\"%s\", replication %" PRIu64 ", seed %" PRIu64 ": the simulator failed",
                     selector->names[trial->alternative], trial->replication, trial->seed);
        return wr_selector_fail(selector, error);
    }
    return true;
}

wr_status wr_selector_run(wr_selector *selector, wr_simulator *simulate, void *context,
                          wr_error *error)
{
    driver d = {selector, simulate, context, 0, SIZE_MAX};
    const wr_trial *trials = NULL;
    wr_error cause;
    bool ok = true;

    for (size_t count = 0; ok && (count = wr_selector_ask(selector, &trials)) > 0;) {
        ok = run_batch(&d, count, &cause);
    }
    return wr_finish(ok, &cause, error);
}
