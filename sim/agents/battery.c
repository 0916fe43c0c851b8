/* Arming, firing and reloading. */
#include "sim/agents/event_trial.h"

/* So that a reload of nothing cannot fire for ever at one moment. */
#define LEAST_RELOAD_S 0.1

void wr_fire_if_loaded(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    if (actor->is_empty || actor->is_reloading) {
        return;
    }

    double effectiveness = wr_effectiveness(actor);
    double chance = wr_drawn(t, actor, WR_AGENT_KILL) * actor->agent->lethality * effectiveness;
    double reload = wr_max(wr_drawn(t, actor, WR_AGENT_RELOAD), LEAST_RELOAD_S) / effectiveness;
    wr_cause shot = wr_shoot_at_vehicle(t, actor, chance, cause);

    wr_trigger_rules(t, actor, WR_ON_FIRING, 0, shot);

    actor->is_empty =
        reload == INFINITY || ++actor->shots_fired + 1 > wr_drawn(t, actor, WR_AGENT_STOCK);
    actor->is_reloading = !actor->is_empty;
    if (actor->is_empty) {
        wr_trigger_rules(t, actor, WR_ON_EMPTYING, 0,
                         WR_JOURNAL_ACTOR(t, actor, WR_IS_EMPTY, shot));
    } else {
        wr_schedule_in(t, reload, WR_RELOADING, actor, 0, shot);
    }
}

void wr_update_battery(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    bool is_engaged = actor->is_tracking && actor->is_inside[WR_ARM_RING];
    bool has_begun = actor->is_ready || actor->readying != 0;

    if (has_begun && !is_engaged) {
        (void)WR_JOURNAL_ACTOR(t, actor, WR_STANDS_DOWN, cause);
        wr_cancel_event(t, &actor->readying);
        actor->is_ready = false;
    } else if (!has_begun && is_engaged && !actor->is_empty) {
        actor->readying = wr_schedule_in(t, wr_slowed(t, actor, WR_AGENT_REACTION), WR_READINESS,
                                         actor, 0, WR_JOURNAL_ACTOR(t, actor, WR_ARMS, cause));
    } else if (actor->is_ready && actor->is_inside[WR_FIRE_RING]) {
        wr_fire_if_loaded(t, actor, cause);
    }
}
