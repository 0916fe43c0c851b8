#include "base/job/clock.h"

#include <time.h>

const wr_deadline wr_no_deadline = {INFINITY, NULL};

double wr_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wr_seconds_left(const wr_deadline *deadline)
{
    if (wr_deadline_passed(deadline)) {
        return -1;
    }
    return deadline->time < INFINITY ? deadline->time - wr_now() : INFINITY;
}
