/* Finding rules that could set each other off for ever.
 *
 * Conditions, ranges and channels are ignored, so a cycle may be found that no world would follow;
 * a limit on `times` in any of its rules breaks it. A cycle by a way not followed here is caught by
 * the limit on a trial's events. */
#include "maps/load/agents/names.h"

typedef enum visit {
    UNSEEN,
    ON_PATH,
    CLEARED,
} visit;

typedef struct search {
    wr_loader *loader;
    const wr_agent_model *model;
    uint8_t visits[WR_MOST_RULES];
    size_t path[WR_MOST_RULES];
} search;

/* Who could be set off by what the holders of one rule do. */
typedef struct overlap {
    bool is_shared;    /* some agent holds both rules */
    bool has_others;   /* the second has a holder who could hear a holder of the first */
    bool has_superior; /* the second has a holder that depends on another */
} overlap;

static overlap overlap_of(const wr_agent_model *model, const wr_rule *first, const wr_rule *second)
{
    overlap found = {0};
    size_t speakers = 0;
    size_t hearers = 0;
    size_t both = 0;

    for (size_t i = 0; i < model->agent_count; i++) {
        const wr_agent *agent = &model->agents[i];
        bool speaks = first->holders[i] && (!second->from || second->from[i]);

        speakers += speaks;
        hearers += second->holders[i] != 0;
        both += speaks && second->holders[i];
        found.is_shared |= first->holders[i] && second->holders[i];
        found.has_superior |=
            second->holders[i] && (agent->above[WR_COMMAND_RELATION] != WR_NOBODY ||
                                   agent->above[WR_SUPPLY_RELATION] != WR_NOBODY);
    }
    found.has_others = speakers * hearers > both; /* nobody hears itself */
    return found;
}

static bool is_any_of(const wr_agent_model *model, wr_group a, wr_group b)
{
    for (size_t i = 0; i < model->agent_count; i++) {
        if (a[i] && b[i]) {
            return true;
        }
    }
    return false;
}

static bool sets_off(const wr_agent_model *model, const wr_rule *first, const wr_action *action,
                     const wr_rule *second)
{
    wr_trigger trigger = second->trigger;
    bool hears = trigger == WR_ON_HEARING;

    switch (action->verb) {
    case WR_SEND:
        return hears && second->what == action->what && overlap_of(model, first, second).has_others;
    case WR_BECOME:
        return trigger == WR_ON_BECOMING && second->what == action->what &&
               overlap_of(model, first, second).is_shared;
    case WR_AFFECT:
        return trigger == WR_ON_BECOMING && (is_any_of(model, action->whom, second->holders) ||
                                             overlap_of(model, first, second).has_superior);
    case WR_WAKE:
        return trigger == WR_ON_DETECTING && overlap_of(model, first, second).is_shared;
    case WR_SLEEP:
        return trigger == WR_ON_LOSING && overlap_of(model, first, second).is_shared;
    default:
        return false;
    }
}

static bool reject_cycle(const search *s, size_t depth, size_t again)
{
    const wr_rule *rules = s->model->rules;
    char cycle[sizeof(wr_error)] = "";
    size_t first = 0;

    while (s->path[first] != again) {
        first++;
    }
    for (size_t i = first; i <= depth; i++) {
        wr_add_to_list(cycle, sizeof cycle, "\" sets off \"", rules[s->path[i]].feature->name);
    }
    return wr_reject_feature(
        s->loader->error, rules[again].feature,
        "can fire without end: \"%s\" sets off \"%s\"; give %s a number of times", cycle,
        rules[again].feature->name, first == depth ? "it" : "one of them");
}

static bool follow(search *s, size_t index, size_t depth)
{
    const wr_rule *rule = &s->model->rules[index];

    if (s->visits[index] == CLEARED || !isinf(wr_number_of(rule->feature, WR_RULE_TIMES))) {
        return true;
    }
    s->visits[index] = ON_PATH;
    s->path[depth] = index;

    for (size_t next = 0; next < s->model->rule_count; next++) {
        for (size_t i = 0; s->visits[next] != CLEARED && i < rule->action_count; i++) {
            if (!sets_off(s->model, rule, &rule->actions[i], &s->model->rules[next])) {
                continue;
            }
            if (s->visits[next] == ON_PATH) {
                return reject_cycle(s, depth, next);
            }
            WR_TRY(follow(s, next, depth + 1));
        }
    }
    s->visits[index] = CLEARED;
    return true;
}

bool wr_check_rule_cycles(wr_loader *loader)
{
    const wr_agent_model *model = &loader->scenario->agent_model;
    search s = {.loader = loader, .model = model};

    assert(model->rule_count <= WR_MOST_RULES);
    for (size_t i = 0; i < model->rule_count; i++) {
        WR_TRY(follow(&s, i, 0));
    }
    return true;
}
