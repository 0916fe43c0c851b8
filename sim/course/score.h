/* The score of a trip, and bounds on it. This is the only place that says what a trip earns and
 * pays. The formulas are macros, so that they serve doubles and vectors of worlds alike. */
#pragma once

#include "sim/course/course.h"

/* `earns` is the chance of earning the reward, and `alive` that of not being lost. */
#define WR_SCORE(vehicle, reward, earns, alive, paid)                                              \
    ((earns) * (reward) - (1 - (alive)) * (vehicle)->loss_cost - (paid))

/* With the loss and the goal's failure averaged out. `arrival` is the chance of ending alive and in
 * time. */
#define WR_MEAN_SCORE(vehicle, arrival, alive, paid)                                               \
    WR_SCORE(vehicle, (vehicle)->reward *(vehicle)->success, arrival, alive, paid)

/* With both drawn, so that `earns` and `alive` are each 0 or 1. */
#define WR_DRAWN_SCORE(vehicle, earns, alive, paid)                                                \
    WR_SCORE(vehicle, (vehicle)->reward, earns, alive, paid)

/* The case of that in which the vehicle is lost. */
#define WR_LOST_SCORE(vehicle, paid) (-(vehicle)->loss_cost - (paid))

#define WR_GOAL_SUCCEEDS(vehicle, uniform) ((uniform) < (vehicle)->success)

/* What is paid by a time, hazards apart. Time costs from 0, and fuel only while moving. */
#define WR_TRIP_COST(vehicle, fuel_rate, time, seconds_moving)                                     \
    ((vehicle)->time_cost * (time) + (fuel_rate) * (seconds_moving))

/* The same for one second under way. */
static inline double wr_running_cost(const wr_vehicle *vehicle, double fuel_rate)
{
    return WR_TRIP_COST(vehicle, fuel_rate, 1, 1);
}

/* For a course whose encounters are complete. Adds to its work. False when memory runs out. */
bool wr_bound_scores(wr_course *course);

/* Sets only the bounds, for a course to which no agent reacts. */
void wr_bound_outcomes(wr_course *course, const wr_exposure_bound *worst);
