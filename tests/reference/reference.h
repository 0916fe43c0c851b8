/* What the manual says that a case must give, found by taking small steps along the route.
 *
 * A step cannot tell exactly when the vehicle meets something. So each quantity is a pair of
 * bounds: one counts what surely holds throughout a step, and the other what may hold somewhere in
 * it. The errors that the manual admits widen them in the same way. */
#pragma once

#include "tests/reference/case.h"

typedef struct bounds {
    double low, high;
} bounds;

typedef enum measure {
    ARRIVAL,  /* the chance of finishing in time */
    TIME,     /* the expected time at which the trial ends */
    EXPOSURE, /* the hazards' expected costs */
    SCORE,
    MEASURE_COUNT
} measure;

typedef struct estimate {
    bounds mean;
    double error; /* the standard error of either bound */
} estimate;

/* Every fire must have its CELL. */
void estimate_case(const test_case *scene, int step_count, int worlds, uint64_t seed,
                   estimate estimates[MEASURE_COUNT]);
