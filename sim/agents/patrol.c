/* Patrols, and the one thing that is stepped: pure pursuit.
 *
 * In a step the patrol goes straight, on the aim that it would have half way through (the midpoint
 * rule). Steps shrink with the distance, so the error is the same at any scale. The moment of
 * coming within range is solved exactly within its step. */
#include "sim/agents/event_trial.h"

/* No step closes more than this share of the distance, however fast the patrol is. */
#define MOST_CLOSING 0.7

#define LEAST_STEP_S 1e-3

/* On the globe, a chord that is longer than this would take a patrol too far underground. */
#define LONGEST_CHORD_M 100e3

enum {
    MOST_STEPS_AN_EVENT = 8
};

typedef struct step {
    double ends_at; /* INFINITY if the pursuit is over */
    bool ends_in_range;
} step;

static double length_of(wr_vector3 v)
{
    return sqrt(wr_dot3(v, v));
}

static void set_velocity(wr_event_trial *t, wr_actor *actor, wr_vector3 velocity)
{
    actor->travel = wr_add_scaled3(actor->travel, actor->velocity, t->now - actor->moved_at);
    actor->moved_at = t->now;
    actor->velocity = velocity;
    if (t->journal) {
        wr_journal_patrol_move(t, actor);
    }
    if (t->now >= t->times[0] &&
        (actor->agent->struck_by || actor->agent->values[WR_AGENT_RADIUS].amount.most > 0)) {
        actor->has_moved = true;
        wr_check_moving_rings(t, actor, WR_RING_COUNT);
    }
}

static wr_vector3 aim(const wr_actor *actor, wr_vector3 gap, double distance,
                      wr_vector3 target_velocity, double seconds)
{
    /* Times the distance, which saves a division. */
    double left = distance - actor->speed * seconds / 2;
    wr_vector3 half_way =
        left > 0 ? wr_add_scaled3(wr_scale3(gap, left), target_velocity, distance * seconds / 2)
                 : target_velocity;
    double squared = wr_dot3(half_way, half_way);

    /* The root and the quotient do not wait for each other. */
    return wr_scale3(half_way, squared > 0 ? sqrt(squared) * (actor->speed / squared) : 0);
}

/* Puts it back on the ground, and turns its aim level. */
static void follow_globe(wr_event_trial *t, wr_actor *actor)
{
    const wr_frame *frame = &t->course->scenario->frame;
    wr_vector3 position = wr_position_of(t, actor);
    wr_vector3 ground = wr_frame_position(frame, wr_frame_place(frame, position));
    wr_vector3 level = wr_add_scaled3(actor->velocity, ground,
                                      -wr_dot3(actor->velocity, ground) / wr_dot3(ground, ground));

    actor->travel = wr_add_scaled3(actor->travel, wr_add_scaled3(ground, position, -1), 1);
    set_velocity(t, actor, wr_scale3(level, actor->speed / wr_max(length_of(level), 1e-9)));
}

static void halt(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    if (actor->step != 0 || actor->readying != 0 || actor->is_in_range) {
        (void)WR_JOURNAL_ACTOR(t, actor, WR_HALTS, cause);
        wr_cancel_event(t, &actor->step);
        wr_cancel_event(t, &actor->readying);
        set_velocity(t, actor, (wr_vector3){0, 0, 0});
        actor->is_in_range = false;
    }
}

static step take_step(wr_event_trial *t, wr_actor *actor, bool ends_in_range)
{
    wr_vector3 gap = wr_add_scaled3(wr_find_vehicle(t), wr_position_of(t, actor), -1);
    wr_vector3 target_velocity = t->velocity;
    double distance = length_of(gap);
    double vehicle_speed = t->vehicle_speed;
    bool was_in_range = actor->is_in_range;

    /* The vehicle is safe while it waits to depart. */
    if (t->now < t->times[0]) {
        return (step){t->times[0], false};
    }

    actor->is_in_range = ends_in_range || distance <= actor->fire_range * (1 + 1e-7);
    if (actor->is_in_range && !was_in_range) {
        actor->pursuit = WR_JOURNAL_ACTOR(t, actor, WR_CLOSES_IN, actor->pursuit);
    }
    if (actor->is_in_range) {
        wr_fire_if_loaded(t, actor, actor->pursuit);
    }
    if (actor->is_empty) {
        halt(t, actor, actor->pursuit);
        return (step){INFINITY, false};
    }

    /* In range, a patrol that is fast enough moves along with the vehicle. */
    double seconds = t->times[t->piece + 1] - t->now;
    double closing = INFINITY;
    if (actor->is_in_range && actor->speed >= vehicle_speed * (1 - 1e-9)) {
        set_velocity(t, actor, target_velocity);
    } else {
        double seconds_a_metre = wr_min(MOST_CLOSING / (vehicle_speed + actor->speed),
                                        t->worlds->pursuit_step / vehicle_speed);

        seconds = wr_min(seconds_a_metre * wr_max(distance, actor->fire_range), seconds);
        set_velocity(t, actor, aim(actor, gap, distance, target_velocity, seconds));
        if (distance > LONGEST_CHORD_M && t->course->scenario->frame.is_globe) {
            follow_globe(t, actor);
            seconds = wr_min(seconds, LONGEST_CHORD_M / actor->speed);
        }
        if (!actor->is_in_range && distance - actor->fire_range <=
                                       (vehicle_speed + actor->speed) * (seconds + LEAST_STEP_S)) {
            closing = wr_time_to_close(gap, wr_add_scaled3(target_velocity, actor->velocity, -1),
                                       actor->fire_range);
        }
    }

    seconds = wr_max(seconds, LEAST_STEP_S);
    return (step){t->now + wr_min(seconds, closing), closing <= seconds};
}

static void schedule_step(wr_event_trial *t, wr_actor *actor, step next)
{
    if (next.ends_at < INFINITY) {
        actor->step =
            wr_schedule_at(t, next.ends_at, WR_PURSUIT_STEP, actor, next.ends_in_range, 0);
    }
}

/* Steps that nothing else comes between need no events of their own. */
void wr_step_pursuit(wr_event_trial *t, wr_actor *actor, bool ends_in_range)
{
    step next = {t->now, ends_in_range};
    int count = 0;

    do {
        wr_pass_time(t, next.ends_at);
        next = take_step(t, actor, next.ends_in_range);
    } while (++count < MOST_STEPS_AN_EVENT && next.ends_at < t->end &&
             next.ends_at < wr_engine_next_time(t->engine));
    schedule_step(t, actor, next);
}

/* On any report of the vehicle, an interceptor is committed. */
void wr_alert_patrol(wr_event_trial *t, wr_actor *actor)
{
    actor->is_ordered = actor->is_ordered ||
                        (wr_can_act(actor) && wr_drawn(t, actor, WR_AGENT_MISSION) == WR_INTERCEPT);
}

static bool wants_to_pursue(wr_event_trial *t, const wr_actor *actor)
{
    uint32_t zone = actor->agent->above[WR_ZONE_RELATION];

    if (!wr_can_act(actor) || actor->is_tired || actor->is_empty) {
        return false;
    }

    bool has_intruder =
        zone != WR_NOBODY ? wr_actor_of(t, zone)->is_inside[WR_SIGHT_RING] : actor->is_tracking;
    return actor->is_ordered ||
           (has_intruder && wr_drawn(t, actor, WR_AGENT_MISSION) != WR_NO_MISSION);
}

void wr_update_patrol(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    if (!wants_to_pursue(t, actor)) {
        halt(t, actor, cause);
    } else if (!actor->is_ready && actor->readying == 0) {
        actor->speed = wr_drawn(t, actor, WR_AGENT_SPEED);
        actor->fire_range = wr_drawn(t, actor, WR_AGENT_FIRE_RANGE);
        actor->readying = wr_schedule_in(t, wr_slowed(t, actor, WR_AGENT_REACTION), WR_READINESS,
                                         actor, 0, WR_JOURNAL_ACTOR(t, actor, WR_SCRAMBLES, cause));
    } else if (actor->is_ready && actor->step == 0) {
        actor->pursuit = WR_JOURNAL_ACTOR(t, actor, WR_PURSUES, cause);
        schedule_step(t, actor, take_step(t, actor, false));
    } else if (actor->is_in_range && !actor->is_reloading) {
        wr_cancel_event(t, &actor->step);
        actor->pursuit = cause;
        schedule_step(t, actor, take_step(t, actor, false));
    }
}
