/* The first fire of a scenario, spread in its first world. */
#pragma once

#include "sim/course/kinds/fire.h"
#include "sim/kernel/fire_sample.h"
#include "sim/kernel/kernel.h"
#include "tests/support.h"

typedef struct burnt {
    const wr_scenario *scenario;
    const wr_hazard *hazard;
    const wr_fire *fire;
    const float *ignition_times;
    wr_point offset;
} burnt;

static inline burnt burn(const wr_scenario *scenario)
{
    const wr_hazard *hazard = &scenario->hazards[0];
    wr_hazard_draws *draws = keep(wr_allocate_draws(scenario, 1), free);
    wr_world_range range = {1, WR_COMMON_WORLDS, 0, WR_WIDEST_LANES};

    wr_draw_portable(hazard, &range, draws);
    wr_spread_fires(scenario, hazard, &range, 0, 1, INFINITY, draws);
    return (burnt){
        scenario, hazard, hazard->fire, draws->ignition_times[0], {draws->x[0], draws->y[0]}};
}

static inline double catches(burnt b, double x, double y)
{
    wr_pass pass = wr_fire_pass_at(&b.scenario->frame, b.hazard, (wr_point){x, y});

    return wr_catches_at(b.hazard, &pass, b.ignition_times);
}

static inline bool is_alight(burnt b, wr_point place, double time)
{
    wr_pass pass = wr_fire_pass_at(&b.scenario->frame, b.hazard, place);

    return wr_is_alight(b.hazard, &pass, b.ignition_times, time);
}

static inline wr_point toward(double heading)
{
    return (wr_point){sin(heading * M_PI / 180), cos(heading * M_PI / 180)};
}

/* The polar equation of an ellipse about its focus. */
static inline double ellipse_time(wr_point d, double head, double elongation, double heading)
{
    double e = sqrt(1 - 1 / (elongation * elongation));

    return wr_norm(d) * (1 - e * wr_dot(wr_direction(d), toward(heading))) / (head * (1 - e));
}

/* How far the ellipse reaches in a direction after one second. */
static inline double support(wr_point direction, double head, double elongation, double heading)
{
    double e = sqrt(1 - 1 / (elongation * elongation));
    double major = head / (1 + e);
    double along = wr_dot(direction, toward(heading));

    return major *
           (e * along + sqrt(along * along + (1 - along * along) / (elongation * elongation)));
}
