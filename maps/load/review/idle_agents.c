/* Warning of agents and rules that can never do anything, which is nearly always a mistake. Ranges
 * and chances are left out of account, so whatever is named here is idle in every world. */
#include "maps/load/agents/names.h"

#include <float.h>
#include <string.h>

/* Each has a bit for each channel. */
typedef struct channel_use {
    uint32_t carrying[WR_MOST_TOPICS];
    uint32_t relayed; /* on which relays pass on reports, besides those that they heard them on */
} channel_use;

static bool has_radius(const wr_agent *agent)
{
    return agent->values[WR_AGENT_RADIUS].amount.most > 0;
}

static bool reports(const wr_agent *agent)
{
    return wr_role_of(agent) == WR_ROLE_BATTERY || (wr_watches(agent) && has_radius(agent));
}

static uint32_t channel_of(const wr_agent *agent)
{
    return agent->channel != WR_NOBODY ? agent->channel : WR_USUAL_CHANNEL;
}

/* A bit for each topic or flag that the agent's rules apply the verb to; bit 0 if it has none. */
static uint64_t objects_of(const wr_agent_model *model, const wr_agent *agent, wr_verb verb)
{
    uint64_t objects = 0;

    for (size_t i = 0; i < agent->rules.count; i++) {
        const wr_rule *rule = &model->rules[agent->rules.items[i]];

        for (const wr_action *a = rule->actions; a < rule->actions + rule->action_count; a++) {
            objects |= a->verb == verb ? UINT64_C(1) << a->what : 0;
        }
    }
    return objects;
}

static bool could_hear(const channel_use *traffic, const wr_agent *agent, const wr_rule *rule)
{
    return rule->trigger != WR_ON_HEARING || (agent->listens & traffic->carrying[rule->what]);
}

static bool could_be_awake(const wr_agent_model *model, const channel_use *traffic,
                           const wr_agent *agent)
{
    for (size_t i = 0; i < agent->rules.count; i++) {
        const wr_rule *rule = &model->rules[agent->rules.items[i]];

        for (const wr_action *a = rule->actions; a < rule->actions + rule->action_count; a++) {
            if (a->verb == WR_WAKE && could_hear(traffic, agent, rule)) {
                return true;
            }
        }
    }
    return agent->cued_by ? agent->listens & traffic->carrying[WR_REPORT]
                          : wr_agent_number(agent, WR_AGENT_ASLEEP) == 0;
}

static void add_messages(const wr_agent_model *model, const wr_agent *agent, channel_use *traffic)
{
    bool bridges = wr_role_of(agent) == WR_ROLE_RELAY && agent->channel != WR_NOBODY;

    if ((reports(agent) || wr_role_of(agent) == WR_ROLE_WATCHER) &&
        could_be_awake(model, traffic, agent)) {
        traffic->carrying[WR_REPORT] |= 1U << channel_of(agent);
    }
    for (size_t topic = 0; bridges && topic < WR_MOST_TOPICS; topic++) {
        if (agent->listens & traffic->carrying[topic]) {
            traffic->carrying[topic] |= 1U << agent->channel;
            traffic->relayed |= topic == WR_REPORT ? 1U << agent->channel : 0;
        }
    }
    for (size_t i = 0; i < agent->rules.count; i++) {
        const wr_rule *rule = &model->rules[agent->rules.items[i]];

        for (const wr_action *a = rule->actions; a < rule->actions + rule->action_count; a++) {
            if (a->verb == WR_SEND && could_hear(traffic, agent, rule)) {
                traffic->carrying[a->what] |=
                    1U << (a->channel != WR_NOBODY ? a->channel : channel_of(agent));
            }
        }
    }
}

static channel_use find_channel_use(const wr_agent_model *model)
{
    channel_use traffic = {0};
    channel_use before;

    do {
        before = traffic;
        for (size_t i = 0; i < model->agent_count; i++) {
            add_messages(model, &model->agents[i], &traffic);
        }
    } while (memcmp(&traffic, &before, sizeof traffic) != 0);
    return traffic;
}

static bool hears_anything(const channel_use *traffic, const wr_agent *agent)
{
    for (size_t topic = 0; topic < WR_MOST_TOPICS; topic++) {
        if (agent->listens & traffic->carrying[topic]) {
            return true;
        }
    }
    return false;
}

static bool is_out_of_range(const wr_agent_model *model, const wr_agent *source,
                            const wr_agent *agent)
{
    bool stay_put = source->is_fixed && agent->is_fixed && wr_role_of(source) != WR_ROLE_PATROL;

    return model->relay_count == 0 && stay_put &&
           wr_chord(source->position, agent->position) >
               source->values[WR_AGENT_RADIO_RANGE].amount.most;
}

static const char *why_never_cued(const wr_agent_model *model, const channel_use *traffic,
                                  const wr_agent *agent)
{
    const char *reason = "none of those that it is cued by ever sends a report";

    for (size_t i = 0; i < model->agent_count; i++) {
        const wr_agent *source = &model->agents[i];

        if (!agent->cued_by[i] || source == agent) {
            continue;
        }

        bool may_use_any_channel = wr_role_of(source) == WR_ROLE_RELAY ||
                                   (objects_of(model, source, WR_SEND) >> WR_REPORT & 1);
        if (reports(source) && is_out_of_range(model, source, agent)) {
            reason = "it is beyond the radio_range of those that it is cued by";
        } else if (may_use_any_channel || reports(source)) {
            if (agent->listens &
                (may_use_any_channel ? traffic->carrying[WR_REPORT]
                                     : traffic->relayed | 1U << channel_of(source))) {
                return NULL;
            }
            reason = "it does not listen on the channel of any agent that it is cued by";
        }
    }
    return reason;
}

static const char *why_never_pursues(const channel_use *traffic, const wr_agent *agent)
{
    const wr_distribution *mission = &agent->values[WR_AGENT_MISSION].amount;

    if (has_radius(agent) || agent->above[WR_ZONE_RELATION] != WR_NOBODY) {
        return NULL;
    }
    if (mission->least == WR_GUARD) {
        return "it has neither a zone nor a radius to guard";
    }
    return agent->listens & traffic->carrying[WR_REPORT]
               ? NULL
               : "it has no zone or radius, and no report can reach it";
}

static const char *why_idle(const wr_agent_model *model, const channel_use *traffic,
                            const wr_agent *agent)
{
    wr_role role = wr_role_of(agent);

    if (wr_is_in(role, WR_ROLES(SENSOR) | WR_ROLES(JAMMER) | WR_ROLES(WATCHER)) &&
        !has_radius(agent)) {
        return "it has no radius";
    }
    if (role == WR_ROLE_ZONE && agent->below[WR_ZONE_RELATION].count == 0) {
        return "no patrol has it as its zone";
    }
    if (role == WR_ROLE_RELAY && !hears_anything(traffic, agent)) {
        return "nobody sends on a channel that it hears; name those in `listens`";
    }

    bool is_woken = objects_of(model, agent, WR_WAKE) != 0;
    if (agent->cued_by && !is_woken) {
        return why_never_cued(model, traffic, agent);
    }
    if (wr_agent_number(agent, WR_AGENT_ASLEEP) > 0 && !is_woken) {
        return "it is asleep, and no rule wakes it";
    }
    if (role == WR_ROLE_PATROL && agent->rules.count == 0) {
        return why_never_pursues(traffic, agent);
    }
    return role == WR_ROLE_SENSOR && model->listeners.count == 0 && agent->rules.count == 0
               ? "nothing is cued by it, and there is no patrol to hear it"
               : NULL;
}

/* One that is for nobody has had its warning already. */
static const char *why_never_fires(const wr_agent_model *model, const channel_use *traffic,
                                   const wr_rule *rule)
{
    const char *reason = NULL;

    for (const wr_agent *a = model->agents; a < model->agents + model->agent_count; a++) {
        if (!rule->holders[a->index]) {
            continue;
        }
        if (!could_hear(traffic, a, rule)) {
            reason = "nobody sends its topic on a channel that its holders hear; name those in "
                     "their `listens`";
        } else if (rule->needs.flags && (rule->needs.flags & ~objects_of(model, a, WR_SET))) {
            reason = "each agent has its own flags, and no rule of its holders sets the one that "
                     "it needs; send a message instead";
        } else {
            return NULL;
        }
    }
    return reason;
}

/* It may still watch or report, so it is not idle. */
static void review_abilities(wr_loader *loader, const wr_agent *agent)
{
    const wr_feature *feature = agent->feature;
    static const struct {
        size_t property;
        double least; /* that is of any use */
        const char *loss;
        const char *example;
    } needs[] = {
        {WR_AGENT_DETECT_RATE, DBL_MIN, "detects", "1/min"},
        {WR_AGENT_STOCK, 1, "fires at", "1"},
        {WR_AGENT_KILL, DBL_MIN, "harms", "0.5"},
    };

    for (size_t i = 0; i < WR_COUNT(needs); i++) {
        const wr_value *value = &agent->values[needs[i].property];

        if (value->given && value->amount.most < needs[i].least) {
            const char *name = wr_terms(feature->role)->properties[needs[i].property].name;

            wr_warn(loader, feature,
                    "never %s the vehicle, as its %s is too low; raise it, as with %s",
                    needs[i].loss, name, wr_setting_for(feature, name, needs[i].example).text);
        }
    }
}

void wr_note_idle_agents(wr_loader *loader)
{
    const wr_agent_model *model = &loader->scenario->agent_model;
    channel_use traffic = find_channel_use(model);

    for (size_t i = 0; i < model->agent_count; i++) {
        const char *reason = why_idle(model, &traffic, &model->agents[i]);

        if (reason) {
            wr_warn(loader, model->agents[i].feature,
                    "has no effect: %s; give it what it lacks, or delete it", reason);
        } else {
            review_abilities(loader, &model->agents[i]);
        }
    }
    for (size_t i = 0; i < model->rule_count; i++) {
        const char *reason = why_never_fires(model, &traffic, &model->rules[i]);

        if (reason) {
            wr_warn(loader, model->rules[i].feature, "never fires: %s", reason);
        }
    }
}
