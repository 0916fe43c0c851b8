/* Noting the agents that can never do anything, which is nearly always a slip. Rules could make use
 * of almost any agent, so where there are some, little is said. */
#include "maps/society/names.h"

typedef struct airwaves {
    size_t senders[WR_MOST_CHANNELS]; /* of reports on each, counting relays that have it as their
                                         own */
    uint32_t relayed; /* the channels on which relays send, besides those that they heard */
} airwaves;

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

static bool hears_anyone(const airwaves *air, const wr_agent *agent)
{
    for (uint32_t channel = 0; channel < WR_MOST_CHANNELS; channel++) {
        bool is_own =
            channel == channel_of(agent) &&
            (reports(agent) || (wr_role_of(agent) == WR_ROLE_RELAY && agent->channel != WR_NOBODY));

        if ((agent->listens >> channel & 1) && air->senders[channel] > is_own) {
            return true;
        }
    }
    return false;
}

static const char *why_never_cued(const wr_society *society, const airwaves *air,
                                  const wr_agent *agent)
{
    const char *reason = "none of those that it is cued by ever sends a report";

    for (size_t i = 0; i < society->agent_count; i++) {
        const wr_agent *source = &society->agents[i];
        bool is_relay = wr_role_of(source) == WR_ROLE_RELAY;

        if (agent->cued_by[i] && source != agent && (is_relay || reports(source))) {
            if (is_relay || (agent->listens & (air->relayed | 1U << channel_of(source)))) {
                return NULL;
            }
            reason = "it does not listen on the channel of any agent that it is cued by";
        }
    }
    return reason;
}

static const char *why_never_pursues(const airwaves *air, const wr_agent *agent)
{
    const wr_distribution *mission = &agent->values[WR_AGENT_MISSION].amount;

    if (has_radius(agent) || agent->above[WR_ZONE_TIE] != WR_NOBODY) {
        return NULL;
    }
    if (mission->least == WR_GUARD) {
        return "it has neither a zone nor a radius to guard";
    }
    return hears_anyone(air, agent) ? NULL : "it has no zone or radius, and no report can reach it";
}

static const char *why_idle(const wr_society *society, const airwaves *air, const wr_agent *agent)
{
    wr_role role = wr_role_of(agent);

    if ((role == WR_ROLE_SENSOR || role == WR_ROLE_JAMMER || role == WR_ROLE_WATCHER) &&
        !has_radius(agent)) {
        return "it has no radius";
    }
    if (role == WR_ROLE_ZONE && agent->below[WR_ZONE_TIE].count == 0) {
        return "no patrol has it as its zone";
    }
    if (society->rule_count > 0) {
        return NULL;
    }
    if (agent->cued_by) {
        return why_never_cued(society, air, agent);
    }
    if (wr_trait(agent, WR_AGENT_ASLEEP) > 0) {
        return "it is asleep, and no rule wakes it";
    }
    if (role == WR_ROLE_PATROL) {
        return why_never_pursues(air, agent);
    }
    if (role == WR_ROLE_RELAY && !hears_anyone(air, agent)) {
        return "nobody sends on a channel that it hears; name those in `listens`";
    }
    return role == WR_ROLE_SENSOR && society->listeners.count == 0
               ? "nothing is cued by it, and there is no patrol to hear it"
               : NULL;
}

void wr_note_idle_agents(wr_loader *loader)
{
    const wr_society *society = &loader->scenario->society;
    const wr_agent *end = society->agents + society->agent_count;
    airwaves air = {.relayed = 0};

    for (const wr_agent *agent = society->agents; agent < end; agent++) {
        bool bridges = wr_role_of(agent) == WR_ROLE_RELAY && agent->channel != WR_NOBODY;

        air.senders[channel_of(agent)] +=
            bridges || reports(agent) || wr_role_of(agent) == WR_ROLE_WATCHER;
        air.relayed |= bridges ? 1U << agent->channel : 0;
    }
    for (const wr_agent *agent = society->agents; agent < end; agent++) {
        const char *reason = why_idle(society, &air, agent);

        if (reason) {
            wr_warn(loader, agent->feature,
                    "has no effect: %s; give it what it lacks, or delete it", reason);
        }
    }
}
