/* Wall-clock time, and the question that long loops ask of it. */
#pragma once

#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Seconds on a clock that never steps back. */
double wr_now(void);

typedef struct wr_deadline {
    double time;                  /* on wr_now's clock; INFINITY for never */
    const atomic_bool *cancelled; /* may be NULL */
} wr_deadline;

extern const wr_deadline wr_no_deadline;

static inline bool wr_deadline_passed(const wr_deadline *deadline)
{
    if (deadline->cancelled && atomic_load_explicit(deadline->cancelled, memory_order_relaxed)) {
        return true;
    }
    return deadline->time < INFINITY && wr_now() >= deadline->time;
}

/* For a machine with another clock. Negative once it has passed or been cancelled. */
double wr_seconds_left(const wr_deadline *deadline);

/* Whether a loop may take steps of several milliseconds between looks at the clock. */
static inline bool wr_has_ample_time(const wr_deadline *deadline)
{
    return wr_seconds_left(deadline) > 1;
}
