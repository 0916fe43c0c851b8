/* The sight and the reach of a patrol that has left its station. It and the vehicle each go
 * straight for a while, so the next crossing is the root of a quadratic. */
#include "sim/agents/event_trial.h"

/* A ring is left this share further out than it is entered, so that grazing it cannot go on for
 * ever. */
#define SLACK 1e-6

double wr_time_to_close(wr_vector3 gap, wr_vector3 rate, double range)
{
    double approach = -wr_dot3(gap, rate);
    double excess = wr_dot3(gap, gap) - range * range;
    double discriminant = approach * approach - wr_dot3(rate, rate) * excess;

    return approach > 0 && discriminant >= 0 ? wr_max(excess, 0) / (approach + sqrt(discriminant))
                                             : INFINITY;
}

static double time_to_cross(wr_vector3 gap, wr_vector3 rate, double range, bool is_inside)
{
    double edge = is_inside ? range * (1 + SLACK) : range;
    double room = edge * edge - wr_dot3(gap, gap);
    double approach = -wr_dot3(gap, rate);
    double speed_squared = wr_dot3(rate, rate);

    if (is_inside != (room > 0)) {
        return 0;
    }
    if (!is_inside) {
        return wr_time_to_close(gap, rate, edge);
    }
    return speed_squared > 0
               ? (approach + sqrt(approach * approach + speed_squared * room)) / speed_squared
               : INFINITY;
}

void wr_check_moving_rings(wr_event_trial *t, wr_actor *actor, wr_ring crossed)
{
    const wr_effect *strike = actor->agent->struck_by;
    double ranges[WR_RING_COUNT] = {
        [WR_SIGHT_RING] = wr_drawn(t, actor, WR_AGENT_RADIUS),
        [WR_STRIKE_RING] = strike ? wr_number_of(strike->feature, WR_EFFECT_RANGE) : 0};

    if (crossed != WR_RING_COUNT) {
        wr_cross_ring(t, actor, crossed, !actor->is_inside[crossed]);
    }

    wr_vector3 gap = wr_add_scaled3(wr_find_vehicle(t), wr_position_of(t, actor), -1);
    wr_vector3 rate = wr_add_scaled3(t->velocity, actor->velocity, -1);
    double soonest = t->piece_ends > t->now ? t->piece_ends : INFINITY;
    wr_ring next = WR_RING_COUNT;

    for (wr_ring ring = 0; ring < WR_RING_COUNT; ring++) {
        double time = ranges[ring] > 0
                          ? t->now + time_to_cross(gap, rate, ranges[ring], actor->is_inside[ring])
                          : INFINITY;

        next = time < soonest ? ring : next;
        soonest = wr_min(time, soonest);
    }
    wr_cancel_event(t, &actor->ring_check);
    actor->ring_check = wr_schedule_at(t, soonest, WR_RING_CHECK, actor, next, 0);
}
