/* What all agents have in common in a trial. */
#include "sim/agents/event_trial.h"

#include <string.h>

wr_actor *wr_draw_actor(wr_event_trial *t, uint32_t index)
{
    const wr_agent *agent = &t->agent_model->agents[index];
    wr_actor *actor = &t->actors[index];

    *actor = t->blank;
    actor->stamp = t->stamp;
    actor->agent = agent;
    actor->encounter = WR_NOBODY;
    actor->exists =
        wr_happens(t, wr_agent_number(agent, WR_AGENT_EXISTS), agent->key + WR_AGENT_EXISTS, 0);
    actor->is_awake = !agent->cued_by && wr_agent_number(agent, WR_AGENT_ASLEEP) == 0;

    if (agent->rules.count > 0) {
        memset(&t->firings[agent->first_rule_slot], 0, agent->rules.count * sizeof *t->firings);
    }
    if (actor->exists) {
        if (!agent->is_fixed) {
            actor->offset = wr_drawn_offset(t, agent);
        }
        actor->is_empty = wr_drawn(t, actor, WR_AGENT_STOCK) < 1;
        wr_draw_state(t, actor);
    }
    return actor;
}

void wr_update_actor(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    wr_role role = wr_role_of(actor->agent);

    if (wr_watches(actor->agent) &&
        (actor->is_inside[WR_SIGHT_RING] || actor->is_tracking || actor->watch_rate > 0)) {
        wr_update_detection(t, actor, cause);
    }
    if (role == WR_ROLE_BATTERY) {
        wr_update_battery(t, actor, cause);
    } else if (role == WR_ROLE_PATROL) {
        wr_update_patrol(t, actor, cause);
    } else if (actor->encounter != WR_NOBODY) {
        wr_update_stay(t, actor->encounter, t->stays[actor->encounter].weight, cause);
    }
}

void wr_set_awake(wr_event_trial *t, wr_actor *actor, bool is_awake, wr_cause cause)
{
    if (actor->is_awake != is_awake) {
        actor->is_awake = is_awake;
        wr_update_actor(t, actor,
                        WR_JOURNAL_ACTOR(t, actor, is_awake ? WR_WAKES : WR_SLEEPS, cause));
    }
}

wr_vector3 wr_position_of(const wr_event_trial *t, const wr_actor *actor)
{
    const wr_agent *agent = actor->agent;
    wr_vector3 position = wr_add_scaled3(agent->position, actor->travel, 1);

    position = wr_add_scaled3(position, actor->velocity, t->now - actor->moved_at);
    if (agent->is_fixed) {
        return position;
    }

    /* The globe falls away beneath an offset. */
    double fall = t->course->scenario->frame.is_globe
                      ? wr_dot(actor->offset, actor->offset) / (2 * WR_MEAN_RADIUS * WR_MEAN_RADIUS)
                      : 0;
    position = wr_add_scaled3(position, agent->position, -fall);
    position = wr_add_scaled3(position, agent->east, actor->offset.x);
    return wr_add_scaled3(position, agent->north, actor->offset.y);
}

double wr_drawn_value(wr_event_trial *t, const wr_agent *agent, size_t property)
{
    const wr_actor *actor = wr_actor_of(t, agent->index);

    return property == WR_AGENT_EXISTS ? actor->exists : wr_drawn(t, actor, property);
}

wr_point wr_drawn_offset(wr_event_trial *t, const wr_agent *agent)
{
    return agent->is_fixed ? (wr_point){0, 0}
                           : (wr_point){wr_read_block_draw(t, agent, WR_EAST_BLOCK_DRAW),
                                        wr_read_block_draw(t, agent, WR_NORTH_BLOCK_DRAW)};
}
