/* Seeing the vehicle, detecting it, and losing it again. */
#include "sim/agents/event_trial.h"

static const char *name_of_ring(const wr_agent *agent, wr_ring ring)
{
    static const char *const names[] = {"track range", "arm range", "fire range", "reach"};

    if (ring == WR_SIGHT_RING && wr_role_of(agent) != WR_ROLE_BATTERY) {
        return wr_role_of(agent) == WR_ROLE_ZONE ? NULL : "view";
    }
    return names[ring];
}

void wr_cross_ring(wr_event_trial *t, wr_actor *actor, wr_ring ring, bool is_inside)
{
    const wr_agent *agent = actor->agent;
    const wr_index_list *guards = &agent->below[WR_ZONE_RELATION];
    wr_cause crossing = WR_JOURNAL(t, .kind = is_inside ? WR_ENTERS : WR_LEAVES,
                                   .who = agent->feature, .word = name_of_ring(agent, ring));

    actor->is_inside[ring] = is_inside;
    if (ring == WR_STRIKE_RING && is_inside) {
        wr_apply_effect(t, NULL, actor, agent->struck_by, crossing);
    }
    wr_update_actor(t, actor, crossing);

    for (size_t i = 0; i < guards->count; i++) {
        wr_actor *guard = wr_actor_of(t, guards->items[i]);

        if (is_inside) {
            wr_alert_patrol(t, guard);
        }
        wr_update_actor(t, guard, crossing);
    }
}

/* One exponential draw says how much watching a detection takes, over however many looks and at
 * whatever rates. */
void wr_update_detection(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    bool sees = actor->is_inside[WR_SIGHT_RING] && wr_can_act(actor);

    if (actor->is_tracking && !sees) {
        actor->is_tracking = false;
        wr_trigger_rules(t, actor, WR_ON_LOSING, 0, WR_JOURNAL_ACTOR(t, actor, WR_LOSES, cause));
    }

    double rate = sees && !actor->is_tracking
                      ? wr_drawn(t, actor, WR_AGENT_DETECT_RATE) * wr_effectiveness(actor)
                      : 0;
    if (rate == actor->watch_rate) {
        return;
    }

    wr_cancel_event(t, &actor->detection);
    if (actor->watch_rate > 0 && actor->watch_rate < INFINITY) {
        actor->watching_left = wr_max(
            actor->watching_left - actor->watch_rate * (t->now - actor->watched_since), 1e-300);
    } else if (actor->watching_left == 0 && rate < INFINITY) {
        actor->watching_left =
            wr_draw_exponential(t, actor->agent->key + WR_AGENT_DETECT_RATE, ++actor->detections);
    }
    actor->watch_rate = rate;
    actor->watched_since = t->now;
    if (rate > 0) {
        actor->detection =
            wr_schedule_in(t, actor->watching_left / rate, WR_DETECTION, actor, 0, cause);
    }
}

void wr_detect(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    wr_cause detection = WR_JOURNAL_ACTOR(t, actor, WR_DETECTS, cause);

    actor->is_tracking = true;
    actor->detection = 0;
    actor->watch_rate = actor->watching_left = 0;
    if (wr_role_of(actor->agent) == WR_ROLE_PATROL) {
        wr_alert_patrol(t, actor);
    }
    wr_send(t, actor, WR_REPORT, WR_NOBODY, detection);
    wr_trigger_rules(t, actor, WR_ON_DETECTING, 0, detection);
    wr_update_actor(t, actor, detection);
}
