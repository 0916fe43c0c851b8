/* A scenario's agents and their behaviour, with every name resolved and every rule compiled. */
#pragma once

#include "maps/scenario/hazard.h"

enum {
    WR_MOST_AGENTS = 10000,
    WR_MOST_CHANNELS = 32, /* so that a set of them is one word; likewise the next two */
    WR_MOST_TOPICS = 64,
    WR_MOST_FLAGS = 64,

    WR_USUAL_CHANNEL = 0,
    WR_REPORT = 0, /* the topic of what a watcher sends when it detects the vehicle */
};

#define WR_NOBODY UINT32_MAX

/* The agents that a name, a type or a role stands for. It has a byte for each agent and then one
 * for the vehicle: 0 for an outsider, and otherwise smaller for a closer match. */
typedef const uint8_t *wr_group;

typedef struct wr_index_list {
    uint32_t *items;
    size_t count;
} wr_index_list;

/* The ways in which one agent depends on another. */
typedef enum wr_relation {
    WR_COMMAND_RELATION,
    WR_SUPPLY_RELATION,
    WR_ZONE_RELATION,
    WR_RELATION_COUNT,
} wr_relation;

typedef struct wr_effect {
    const wr_feature *feature;
    uint64_t key;
    wr_group source;
    wr_group target;
} wr_effect;

typedef enum wr_trigger {
    WR_AT_START,
    WR_ON_DETECTING,
    WR_ON_LOSING,
    WR_ON_FIRING,
    WR_ON_EMPTYING,
    WR_ON_HEARING,
    WR_ON_BECOMING,
} wr_trigger;

typedef enum wr_verb {
    WR_SEND,
    WR_BECOME,
    WR_SET,
    WR_CLEAR,
    WR_WAKE,
    WR_SLEEP,
    WR_PURSUE,
    WR_HALT,
    WR_AFFECT,
} wr_verb;

typedef struct wr_action {
    wr_verb verb;
    uint32_t what;    /* a topic, a state or a flag */
    uint32_t channel; /* WR_NOBODY for the agent's own */
    wr_group whom;
} wr_action;

/* An agent's flags and its other facts, or those of them that a rule needs to be true or false. */
typedef struct wr_facts {
    uint64_t flags;
    unsigned others; /* a bit for each state, and those below */
} wr_facts;

enum {
    WR_IS_TRACKING = 1 << WR_STATE_COUNT,
    WR_IS_AWAKE = 2 << WR_STATE_COUNT,
};

typedef struct wr_rule {
    const wr_feature *feature;
    uint64_t key;
    wr_group holders;
    wr_trigger trigger;
    uint32_t what; /* a topic or a state */
    wr_group from; /* NULL for anyone */
    wr_facts needs;
    wr_facts forbids;
    const wr_action *actions;
    size_t action_count;
} wr_rule;

typedef struct wr_agent {
    const wr_feature *feature;
    const wr_value *values; /* numbered as an agent's, even for a hazard */
    uint32_t index;
    uint64_t key; /* from its name; keys its random streams */

    wr_point place;
    wr_vector3 position;
    wr_vector3 east; /* a metre each way */
    wr_vector3 north;
    bool is_fixed;           /* its place is the same in every world */
    const wr_hazard *belief; /* its proxy, once that has forms to take its offset from; else NULL */

    uint32_t channel; /* WR_NOBODY if it has none of its own */
    uint32_t listens; /* a bit for each channel */
    uint32_t jams;
    uint64_t topics;  /* a bit for each that one of its rules hears */
    wr_group cued_by; /* NULL if it waits for no report */

    uint32_t above[WR_RELATION_COUNT]; /* or WR_NOBODY */
    wr_index_list below[WR_RELATION_COUNT];

    wr_index_list rules;
    size_t first_rule_slot; /* where its rules begin, among those of all agents */

    double lethality;           /* what the effect table makes of its shots */
    const wr_effect *struck_by; /* what the vehicle does to it in passing, or NULL */
} wr_agent;

/* Zeroed, it has no agents. */
typedef struct wr_agent_model {
    wr_agent *agents; /* in the order of their features */
    size_t agent_count;
    wr_index_list listeners; /* those to whom some message could matter */
    wr_index_list jammers;
    wr_index_list starters; /* those with a rule that needs no vehicle to set it off */

    const char *channels[WR_MOST_CHANNELS];
    const char *topics[WR_MOST_TOPICS];
    uint64_t topic_keys[WR_MOST_TOPICS];
    const char *flags[WR_MOST_FLAGS];

    wr_effect *effects;
    size_t effect_count;
    wr_rule *rules;
    size_t rule_count;
    size_t rule_slot_count;

    size_t patrol_count;
    size_t relay_count;
    bool strikes_afar; /* a rule can harm the vehicle from anywhere */
} wr_agent_model;

static inline wr_role wr_role_of(const wr_agent *agent)
{
    return agent->feature->role;
}

/* The value of a property that cannot vary, or the typical draw of one that can. */
static inline double wr_agent_number(const wr_agent *agent, size_t property)
{
    return agent->values[property].amount.typical;
}

static inline bool wr_watches(const wr_agent *agent)
{
    return wr_role_of(agent) >= WR_ROLE_SENSOR && wr_role_of(agent) <= WR_ROLE_PATROL;
}

/* NULL if the feature is no agent. */
const wr_agent *wr_agent_of(const wr_agent_model *model, const wr_feature *feature);

/* The row of the effect table that fits best, first by source and then by target, or NULL. The
 * vehicle's number is the count of agents. */
const wr_effect *wr_find_effect(const wr_agent_model *model, size_t source, size_t target);

/* The furthest from its own place or shape at which the vehicle's passing can matter to it;
 * negative if it never can. */
double wr_notices_within(const wr_agent *agent);

/* For an agent that does notice. */
bool wr_make_proxy(const wr_scenario *scenario, const wr_agent *agent, wr_arena *arena,
                   wr_hazard *proxy, wr_error *error);
