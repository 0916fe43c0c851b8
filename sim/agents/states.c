/* What makes an agent degraded, disrupted or out, and how that passes to its subordinates. */
#include "sim/agents/event_trial.h"

static uint8_t worse(uint8_t a, uint8_t b)
{
    return a > b ? a : b;
}

static uint8_t state_of(const wr_actor *actor)
{
    uint8_t dependence = (uint8_t)wr_agent_number(actor->agent, WR_AGENT_DEPENDENCE);
    uint8_t inherited =
        worse(actor->from_above[WR_COMMAND_RELATION], actor->from_above[WR_SUPPLY_RELATION]);
    uint8_t state = worse(actor->own_state, inherited < dependence ? inherited : dependence);

    for (wr_state harm = WR_DEGRADED; harm < WR_STATE_COUNT; harm++) {
        state = actor->harms[harm] > 0 ? worse(state, (uint8_t)harm) : state;
    }
    return state;
}

void wr_draw_state(wr_event_trial *t, wr_actor *actor)
{
    actor->own_state = (uint8_t)wr_drawn(t, actor, WR_AGENT_STATE);
    for (wr_relation relation = 0; relation < WR_ZONE_RELATION; relation++) {
        if (actor->agent->above[relation] != WR_NOBODY) {
            actor->from_above[relation] = wr_actor_of(t, actor->agent->above[relation])->state;
        }
    }
    actor->state = state_of(actor);
}

/* Subordinates feel a superior's state whatever the radio does, so this needs no message. */
void wr_update_state(wr_event_trial *t, wr_actor *actor, wr_cause cause)
{
    static const size_t lags[] = {WR_AGENT_COMMAND_LAG, WR_AGENT_SUPPLY_LAG};
    uint8_t state = state_of(actor);

    if (state == actor->state || !actor->exists) {
        return;
    }

    /* Those below are drawn before the change, so that they begin with the old state. */
    wr_cause change =
        WR_JOURNAL(t, .kind = WR_BECOMES, .cause = cause, .who = actor->agent->feature,
                   .word = wr_words_for(WR_IS_STATE)[state]);
    for (wr_relation relation = 0; relation < WR_ZONE_RELATION; relation++) {
        const wr_index_list *below = &actor->agent->below[relation];

        for (size_t i = 0; i < below->count; i++) {
            const wr_actor *dependant = wr_actor_of(t, below->items[i]);

            wr_schedule_in(t, wr_drawn(t, dependant, lags[relation]), WR_SUPERIOR_CHANGE, dependant,
                           (uint64_t)relation * WR_STATE_COUNT + state, change);
        }
    }

    actor->state = state;
    wr_trigger_rules(t, actor, WR_ON_BECOMING, state, change);
    wr_update_actor(t, actor, change);
}

void wr_apply_effect(wr_event_trial *t, const wr_actor *source, wr_actor *target,
                     const wr_effect *effect, wr_cause cause)
{
    const wr_value *values = effect->feature->values;
    uint64_t key = effect->key + 3 * target->agent->key + (source ? 5 * source->agent->key : 0);
    uint32_t attempt = target->hits_taken++;
    bool succeeds = wr_happens(
        t, values[WR_EFFECT_CHANCE].amount.typical * (source ? wr_effectiveness(source) : 1),
        key + WR_EFFECT_CHANCE, attempt);
    size_t state =
        (size_t)wr_draw_amount(t, &values[WR_EFFECT_STATE], key + WR_EFFECT_STATE, attempt);
    double duration =
        wr_draw_amount(t, &values[WR_EFFECT_DURATION], key + WR_EFFECT_DURATION, attempt);
    wr_cause hit = WR_JOURNAL(t, .kind = WR_IS_HIT, .cause = cause, .who = target->agent->feature,
                              .other = source ? source->agent->feature : NULL,
                              .word = succeeds ? wr_words_for(WR_IS_STATE)[state] : NULL);

    /* It lands before the target can do anything else at this moment. */
    wr_event harm = {t->now, INT16_MAX, WR_HARM, target->agent->index, state, hit};
    if (succeeds && duration < INFINITY) {
        wr_engine_begin(t->engine, &harm, duration);
    } else if (succeeds) {
        wr_engine_schedule(t->engine, &harm);
    }
}

void wr_apply_harm(wr_event_trial *t, wr_actor *actor, wr_state state, wr_moment moment,
                   wr_cause cause)
{
    if (moment == WR_HAPPENS) {
        actor->own_state = worse(actor->own_state, (uint8_t)state);
    } else if (moment == WR_BEGINS) {
        actor->harms[state]++;
    } else {
        assert(actor->harms[state] > 0);
        actor->harms[state]--;
        cause = WR_JOURNAL_ACTOR(t, actor, WR_RECOVERS, cause);
    }
    wr_update_state(t, actor, cause);
}
