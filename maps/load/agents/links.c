/* Who hears whom, who depends on whom, and who holds which rules. */
#include "maps/load/agents/names.h"

#include <string.h>

static bool read_channels(wr_loader *loader, const wr_agent *agent, size_t property,
                          uint32_t *channels)
{
    wr_word_list known = wr_channels_of(&loader->scenario->agent_model);
    wr_names names;

    WR_TRY(wr_split_names(loader, agent->values[property].text, ",", &names));
    *channels = names.count > 0 ? 0 : *channels;
    for (size_t i = 0; i < names.count; i++) {
        uint32_t channel = 0;

        WR_TRY_IN_PROPERTY(wr_look_up(loader, known, names.items[i], false, &channel), loader,
                           agent->feature, property);
        *channels |= 1U << channel;
    }
    return true;
}

static bool read_cue(wr_loader *loader, wr_agent *agent)
{
    const wr_agent_model *model = &loader->scenario->agent_model;
    size_t property =
        wr_role_of(agent) == WR_ROLE_HAZARD ? (size_t)WR_HAZARD_CUED_BY : WR_AGENT_CUED_BY;
    const char *text = agent->feature->values[property].text;

    if (!text) {
        return true;
    }
    WR_TRY_IN_PROPERTY(wr_find_group(loader, text, &agent->cued_by), loader, agent->feature,
                       property);
    for (size_t i = 0; i < model->agent_count; i++) {
        wr_role role = wr_role_of(&model->agents[i]);
        bool can_send = role == WR_ROLE_HAZARD ? model->rule_count > 0 : role != WR_ROLE_ZONE;

        if (agent->cued_by[i] && i != agent->index && can_send) {
            return true;
        }
    }
    wr_set_error(loader->error, WR_BAD_INPUT, "names no other agent that could send it a report");
    return wr_fail_in_property(loader, agent->feature, property);
}

/* Finds the one zone, or the one agent, that the text names. */
static bool find_superior(wr_loader *loader, const char *text, bool is_zone, uint32_t *superior)
{
    const wr_agent_model *model = &loader->scenario->agent_model;
    wr_group group = NULL;
    size_t count = 0;

    WR_TRY(wr_find_group(loader, text, &group));
    for (uint32_t i = 0; i < model->agent_count; i++) {
        if (group[i] && (wr_role_of(&model->agents[i]) == WR_ROLE_ZONE) == is_zone) {
            *superior = i;
            count++;
        }
    }
    return count == 1 || wr_reject(loader->error, "must name one %s, and names %zu",
                                   is_zone ? "zone" : "agent", count);
}

/* Index lists are small, and are grown by doubling within the arena. */
static bool add_index(wr_loader *loader, wr_index_list *list, size_t item)
{
    if ((list->count & (list->count - 1)) == 0) {
        uint32_t *items = wr_arena_allocate(loader->arena, 2 * list->count + 1, sizeof *items);

        WR_TRY_MEMORY(items, loader->error);
        for (size_t i = 0; i < list->count; i++) {
            items[i] = list->items[i];
        }
        list->items = items;
    }
    list->items[list->count++] = (uint32_t)item;
    return true;
}

static bool read_relation(wr_loader *loader, wr_agent *agent, wr_relation relation)
{
    static const size_t properties[WR_RELATION_COUNT] = {WR_AGENT_COMMANDED_BY,
                                                         WR_AGENT_SUPPLIED_BY, WR_AGENT_ZONE};
    const char *text = agent->values[properties[relation]].text;
    wr_agent *agents = loader->scenario->agent_model.agents;

    agent->above[relation] = WR_NOBODY;
    if (!text) {
        return true;
    }
    WR_TRY_IN_PROPERTY(
        find_superior(loader, text, relation == WR_ZONE_RELATION, &agent->above[relation]), loader,
        agent->feature, properties[relation]);
    return add_index(loader, &agents[agent->above[relation]].below[relation], agent->index);
}

static bool assign_rules(wr_loader *loader, wr_agent *agent)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    bool starts = false;

    for (size_t i = 0; i < model->rule_count; i++) {
        const wr_rule *rule = &model->rules[i];

        if (rule->holders[agent->index] && wr_role_of(agent) != WR_ROLE_ZONE) {
            agent->topics |= rule->trigger == WR_ON_HEARING ? UINT64_C(1) << rule->what : 0;
            starts |= rule->trigger == WR_AT_START;
            WR_TRY(add_index(loader, &agent->rules, i));
        }
    }
    agent->first_rule_slot = model->rule_slot_count;
    model->rule_slot_count += agent->rules.count;
    return starts ? add_index(loader, &model->starters, agent->index) : true;
}

static bool link_agent(wr_loader *loader, wr_agent *agent)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    wr_role role = wr_role_of(agent);

    agent->listens = agent->channel == WR_NOBODY ? UINT32_MAX : 1U << agent->channel;
    agent->jams = UINT32_MAX;

    WR_TRY(read_channels(loader, agent, WR_AGENT_LISTENS, &agent->listens));
    WR_TRY(read_channels(loader, agent, WR_AGENT_JAMS, &agent->jams));
    WR_TRY(read_cue(loader, agent));
    WR_TRY(assign_rules(loader, agent));
    for (wr_relation relation = 0; relation < WR_RELATION_COUNT; relation++) {
        WR_TRY(read_relation(loader, agent, relation));
    }

    if (agent->cued_by || agent->topics != 0 || role == WR_ROLE_RELAY || role == WR_ROLE_PATROL) {
        WR_TRY(add_index(loader, &model->listeners, agent->index));
    }
    return role == WR_ROLE_JAMMER ? add_index(loader, &model->jammers, agent->index) : true;
}

enum {
    LONGEST_CHAIN = 100
};

typedef struct chain_search {
    wr_loader *loader;
    uint8_t *heights; /* of each agent's longest chain, once that is known; otherwise 0 */
    uint32_t path[LONGEST_CHAIN];
} chain_search;

static bool reject_chain(const chain_search *c, size_t first, size_t depth)
{
    const wr_agent *agents = c->loader->scenario->agent_model.agents;
    const wr_feature *feature = agents[c->path[first]].feature;
    char cycle[sizeof(wr_error)] = "";

    for (size_t i = first; i < depth; i++) {
        wr_add_to_list(cycle, sizeof cycle, "\" depends on \"", agents[c->path[i]].feature->name);
    }
    return wr_reject_feature(
        c->loader->error, feature,
        "its chain of command or supply goes round in a cycle: \"%s\" depends on \"%s\"", cycle,
        feature->name);
}

static bool check_chains(chain_search *c, uint32_t index, size_t depth)
{
    const wr_agent *agents = c->loader->scenario->agent_model.agents;
    uint8_t height = 1;

    for (size_t i = 0; i < depth; i++) {
        if (c->path[i] == index) {
            return reject_chain(c, i, depth);
        }
    }
    if (depth + c->heights[index] >= LONGEST_CHAIN) {
        return wr_reject_feature(c->loader->error, agents[depth > 0 ? c->path[0] : index].feature,
                                 "its chain of command or supply has more than %d links",
                                 LONGEST_CHAIN - 2);
    }

    c->path[depth] = index;
    for (wr_relation relation = 0; c->heights[index] == 0 && relation < WR_ZONE_RELATION;
         relation++) {
        uint32_t above = agents[index].above[relation];

        if (above != WR_NOBODY) {
            WR_TRY(check_chains(c, above, depth + 1));
            height = c->heights[above] >= height ? c->heights[above] + 1 : height;
        }
    }
    c->heights[index] = c->heights[index] > 0 ? c->heights[index] : height;
    return true;
}

/* What happens at one moment goes in the order of the index lists, which must not be the file's. */
static int by_name(const void *first, const void *second)
{
    const wr_agent *a = *(wr_agent *const *)first;
    const wr_agent *b = *(wr_agent *const *)second;
    int order = strcmp(a->feature->name, b->feature->name);

    return order != 0 ? order : (a->key > b->key) - (a->key < b->key);
}

bool wr_link_agents(wr_loader *loader)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    wr_agent **order = wr_arena_allocate(loader->arena, model->agent_count, sizeof(wr_agent *));
    chain_search c = {.loader = loader,
                      .heights = wr_arena_allocate(loader->arena, model->agent_count, 1)};

    WR_TRY_MEMORY(order && c.heights, loader->error);
    for (size_t i = 0; i < model->agent_count; i++) {
        order[i] = &model->agents[i];
    }
    wr_sort(order, model->agent_count, sizeof(wr_agent *), by_name);
    for (size_t i = 0; i < model->agent_count; i++) {
        WR_TRY(link_agent(loader, order[i]));
    }
    for (uint32_t i = 0; i < model->agent_count; i++) {
        WR_TRY(check_chains(&c, i, 0));
    }
    return true;
}
