/* Running users' rules. A rule's condition is judged when it is triggered, and its actions follow
 * as an event of their own. */
#include "sim/agents/event_trial.h"

static bool is_triggered(const wr_rule *rule, const wr_stimulus *stimulus)
{
    return rule->trigger == stimulus->trigger && rule->what == stimulus->what &&
           (!rule->from || rule->from[stimulus->origin] || rule->from[stimulus->sender]);
}

static bool is_allowed(const wr_rule *rule, const wr_actor *actor)
{
    unsigned others = 1U << actor->state | (actor->is_tracking ? WR_IS_TRACKING : 0U) |
                      (actor->is_awake ? WR_IS_AWAKE : 0U);

    return (rule->needs.flags & ~actor->flags) == 0 && (rule->forbids.flags & actor->flags) == 0 &&
           (rule->needs.others & ~others) == 0 && (rule->forbids.others & others) == 0;
}

void wr_apply_rules(wr_event_trial *t, wr_actor *actor, wr_stimulus stimulus, wr_cause cause)
{
    const wr_agent *agent = actor->agent;

    for (size_t i = 0; actor->exists && i < agent->rules.count; i++) {
        const wr_rule *rule = &t->agent_model->rules[agent->rules.items[i]];
        const wr_value *values = rule->feature->values;
        uint32_t *firings = &t->firings[agent->first_rule_slot + i];
        uint64_t key = rule->key + 3 * agent->key;

        if (!is_triggered(rule, &stimulus) || !is_allowed(rule, actor) ||
            *firings >= values[WR_RULE_TIMES].amount.typical) {
            continue;
        }

        uint32_t firing = (*firings)++;
        if (wr_happens(t, values[WR_RULE_CHANCE].amount.typical, key + WR_RULE_CHANCE, firing)) {
            wr_schedule_in(t,
                           wr_draw_amount(t, &values[WR_RULE_AFTER], key + WR_RULE_AFTER, firing),
                           WR_RULE_FIRING, actor, agent->rules.items[i], cause);
        }
    }
}

static void affect_vehicle(wr_event_trial *t, const wr_actor *actor, wr_cause cause)
{
    const wr_effect *effect =
        wr_find_effect(t->agent_model, actor->agent->index, t->agent_model->agent_count);

    if (effect && t->now >= t->times[0] &&
        wr_chord(wr_find_vehicle(t), wr_position_of(t, actor)) <=
            wr_number_of(effect->feature, WR_EFFECT_RANGE)) {
        wr_shoot_at_vehicle(t, actor, actor->agent->lethality * wr_effectiveness(actor), cause);
    }
}

static void affect(wr_event_trial *t, const wr_actor *actor, wr_group whom, wr_cause cause)
{
    const wr_agent_model *model = t->agent_model;

    for (uint32_t i = 0; i < model->agent_count; i++) {
        bool is_meant =
            whom[i] && i != actor->agent->index && wr_role_of(&model->agents[i]) != WR_ROLE_ZONE;
        const wr_effect *effect = is_meant ? wr_find_effect(model, actor->agent->index, i) : NULL;
        wr_actor *target = effect ? wr_actor_of(t, i) : NULL;

        if (target && target->exists &&
            wr_chord(wr_position_of(t, actor), wr_position_of(t, target)) <=
                wr_number_of(effect->feature, WR_EFFECT_RANGE)) {
            wr_apply_effect(t, actor, target, effect, cause);
        }
    }
    if (whom[model->agent_count]) {
        affect_vehicle(t, actor, cause);
    }
}

static void act(wr_event_trial *t, wr_actor *actor, const wr_action *action, wr_cause cause)
{
    switch (action->verb) {
    case WR_SEND:
        wr_send(t, actor, action->what, action->channel, cause);
        break;
    case WR_BECOME:
        actor->own_state = (uint8_t)action->what;
        wr_update_state(t, actor, cause);
        break;
    case WR_SET:
        actor->flags |= UINT64_C(1) << action->what;
        break;
    case WR_CLEAR:
        actor->flags &= ~(UINT64_C(1) << action->what);
        break;
    case WR_WAKE:
    case WR_SLEEP:
        wr_set_awake(t, actor, action->verb == WR_WAKE, cause);
        break;
    case WR_PURSUE:
    case WR_HALT:
        actor->is_ordered = action->verb == WR_PURSUE;
        wr_update_actor(t, actor, cause);
        break;
    case WR_AFFECT:
        if (wr_can_act(actor)) {
            affect(t, actor, action->whom, cause);
        }
        break;
    }
}

void wr_run_rule(wr_event_trial *t, wr_actor *actor, const wr_rule *rule, wr_cause cause)
{
    wr_cause firing = WR_JOURNAL(t, .kind = WR_OBEYS, .cause = cause, .who = actor->agent->feature,
                                 .other = rule->feature);

    t->latest_rule = rule;
    for (size_t i = 0; i < rule->action_count; i++) {
        act(t, actor, &rule->actions[i], firing);
    }
}
