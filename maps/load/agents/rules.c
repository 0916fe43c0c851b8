/* Compiling when/then rules. The actions of all are read first, since they bring the topics and
 * flags into being; a trigger or a condition may then name only what exists. */
#include "base/hash.h"
#include "maps/load/agents/names.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_ACTIONS = 100, /* in one rule */
    MOST_FIRINGS = 100000,
};

static const char *const verbs[] = {"send",  "become", "set",  "clear",  "wake",
                                    "sleep", "pursue", "halt", "affect", NULL};
static const char *const triggers[] = {"start", "detects", "loses",   "fires",
                                       "empty", "hears",   "becomes", NULL};

/* In the order of their bits. */
static const char *const facts[] = {"operational", "degraded", "disrupted", "out",
                                    "tracking",    "awake",    NULL};

static wr_word_list topics_of(wr_agent_model *model)
{
    return (wr_word_list){model->topics, WR_MOST_TOPICS, "topic", "no rule sends"};
}

static wr_word_list flags_of(wr_agent_model *model)
{
    return (wr_word_list){model->flags, WR_MOST_FLAGS, "flag", "no rule sets"};
}

/* Cuts the next word from the text. It is empty at the end. */
static const char *next_word(char **text)
{
    char *word = *text;
    char *end = word + strcspn(word, " \t\r\n");

    *text = end + strspn(end, " \t\r\n");
    *end = '\0';
    return word;
}

static bool is_among(const char *const *words, const char *word, uint32_t *index)
{
    for (*index = 0; words[*index] && strcasecmp(words[*index], word) != 0;) {
        ++*index;
    }
    return words[*index] != NULL;
}

static bool expect(wr_loader *loader, const char *const *words, char **text, uint32_t *index)
{
    const char *word = next_word(text);
    char known[128] = "";

    if (is_among(words, word, index)) {
        return true;
    }
    for (size_t i = 0; words[i]; i++) {
        wr_add_to_list(known, sizeof known, words[i + 1] ? ", " : " or ", words[i]);
    }
    return *word ? wr_reject(loader->error, "\"%s\" means nothing here; expected %s", word, known)
                 : wr_reject(loader->error, "ends too soon; expected %s", known);
}

static bool expect_name(wr_loader *loader, wr_word_list known, bool may_add, char **text,
                        uint32_t *index)
{
    const char *word = next_word(text);

    return *word ? wr_look_up(loader, known, word, may_add, index)
                 : wr_reject(loader->error, "ends too soon; expected the name of a %s", known.noun);
}

static bool expect_end(wr_loader *loader, const char *rest)
{
    return *rest == '\0' || wr_reject(loader->error, "\"%s\" is left over", rest);
}

/* Moves past the word if it comes next, with more after it. */
static bool skips(char **text, const char *word)
{
    size_t length = strlen(word);
    bool is_next = strncasecmp(*text, word, length) == 0 && strspn(*text + length, " \t\r\n") > 0;

    if (is_next) {
        next_word(text);
    }
    return is_next;
}

static bool read_action(wr_loader *loader, char *text, wr_action *action)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    uint32_t verb = 0;
    uint32_t fact = 0;

    WR_TRY(expect(loader, verbs, &text, &verb));
    *action = (wr_action){.verb = (wr_verb)verb, .channel = WR_NOBODY};
    if (verb == WR_AFFECT) {
        return *text ? wr_find_group(loader, text, &action->whom)
                     : wr_reject(loader->error, "ends too soon; expected whom to affect");
    }
    if (verb == WR_SEND) {
        WR_TRY(expect_name(loader, topics_of(model), true, &text, &action->what));
        if (skips(&text, "on")) {
            WR_TRY(expect_name(loader, wr_channels_of(model), true, &text, &action->channel));
        }
    } else if (verb == WR_BECOME) {
        WR_TRY(expect(loader, wr_words_for(WR_IS_STATE), &text, &action->what));
    } else if (verb == WR_SET || verb == WR_CLEAR) {
        if (is_among(facts, text, &fact)) {
            return wr_reject(loader->error,
                             "\"%s\" is not a flag, but a fact that the agent keeps itself", text);
        }
        WR_TRY(expect_name(loader, flags_of(model), true, &text, &action->what));
    }
    return expect_end(loader, text);
}

static bool read_actions(wr_loader *loader, wr_rule *rule)
{
    wr_names parts = {0};

    WR_TRY(wr_split_names(loader, rule->feature->values[WR_RULE_THEN].text, ",;\n", &parts));
    if (parts.count > MOST_ACTIONS) {
        return wr_reject(loader->error, "a rule may have at most %d actions", MOST_ACTIONS);
    }

    wr_action *actions = wr_arena_allocate(loader->arena, parts.count, sizeof *actions);
    WR_TRY_MEMORY(actions, loader->error);
    for (size_t i = 0; i < parts.count; i++) {
        WR_TRY(read_action(loader, parts.items[i], &actions[i]));
    }
    rule->actions = actions;
    rule->action_count = parts.count;
    return true;
}

static bool read_trigger(wr_loader *loader, wr_rule *rule)
{
    char *text = wr_arena_string(loader->arena, rule->feature->values[WR_RULE_WHEN].text);
    wr_word_list topics = topics_of(&loader->scenario->agent_model);
    uint32_t trigger = 0;

    WR_TRY_MEMORY(text, loader->error);
    WR_TRY(expect(loader, triggers, &text, &trigger));
    rule->trigger = (wr_trigger)trigger;
    if (trigger == WR_ON_BECOMING) {
        WR_TRY(expect(loader, wr_words_for(WR_IS_STATE), &text, &rule->what));
    } else if (trigger == WR_ON_HEARING) {
        WR_TRY(expect_name(loader, topics, false, &text, &rule->what));
        if (skips(&text, "from")) {
            return wr_find_group(loader, text, &rule->from);
        }
    }
    return expect_end(loader, text);
}

static bool read_conditions(wr_loader *loader, wr_rule *rule)
{
    wr_word_list flags = flags_of(&loader->scenario->agent_model);
    const char *given = rule->feature->values[WR_RULE_IF].text;
    char *text = wr_arena_string(loader->arena, given ? given : "");

    WR_TRY_MEMORY(text, loader->error);
    for (bool has_more = *text != '\0'; has_more; has_more = skips(&text, "and")) {
        wr_facts *side = skips(&text, "not") ? &rule->forbids : &rule->needs;
        const char *word = next_word(&text);
        uint32_t index = 0;

        if (is_among(facts, word, &index)) {
            side->others |= 1U << index;
        } else {
            WR_TRY(wr_look_up(loader, flags, word, false, &index));
            side->flags |= UINT64_C(1) << index;
        }
    }
    return *text == '\0' ||
           wr_reject(loader->error, "\"%s\" is left over; join conditions with \"and\"", text);
}

static bool begin_rule(wr_loader *loader, const wr_feature *feature)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    const wr_value *values = feature->values;
    double times = wr_number_of(feature, WR_RULE_TIMES);

    if (model->rule_count == WR_MOST_RULES) {
        return wr_reject_feature(loader->error, feature, "there may be at most %d rules",
                                 WR_MOST_RULES);
    }
    if (!values[WR_RULE_FOR].given || !values[WR_RULE_WHEN].given || !values[WR_RULE_THEN].given) {
        return wr_reject_feature(loader->error, feature, "needs \"for\", \"when\" and \"then\"");
    }
    if (!isinf(times) && (times != floor(times) || times > MOST_FIRINGS)) {
        return wr_reject_feature(loader->error, feature, "times must be a whole number, at most %d",
                                 MOST_FIRINGS);
    }

    const char *name = feature->is_named ? feature->name : "";
    wr_rule *rule = &model->rules[model->rule_count++];

    *rule = (wr_rule){
        .feature = feature,
        .key = wr_hash_number(wr_hash_text(name), wr_count_use(loader, "rule keys", name))};
    WR_TRY_IN_PROPERTY(wr_find_group(loader, values[WR_RULE_FOR].text, &rule->holders), loader,
                       feature, WR_RULE_FOR);
    return read_actions(loader, rule) || wr_fail_in_property(loader, feature, WR_RULE_THEN);
}

/* Whether anyone who holds the rule could ever be set off by it, and could do all that it says. */
static const char *why_idle(const wr_agent_model *model, const wr_rule *rule)
{
    bool has_holder = false;
    bool has_watcher = false;
    bool has_shooter = false;
    bool has_patrol = false;

    for (size_t i = 0; i < model->agent_count; i++) {
        wr_role role = rule->holders[i] ? wr_role_of(&model->agents[i]) : WR_ROLE_COUNT;

        has_holder |= rule->holders[i] != 0;
        has_patrol |= role == WR_ROLE_PATROL;
        has_shooter |= role == WR_ROLE_PATROL || role == WR_ROLE_BATTERY;
        has_watcher |= has_shooter || role == WR_ROLE_SENSOR;
    }
    for (size_t i = 0; has_holder && !has_patrol && i < rule->action_count; i++) {
        if (rule->actions[i].verb == WR_PURSUE || rule->actions[i].verb == WR_HALT) {
            return "only a patrol can pursue or halt, and it is for none";
        }
    }
    if (!has_watcher && (rule->trigger == WR_ON_DETECTING || rule->trigger == WR_ON_LOSING)) {
        return "it is for nobody who watches, so it never fires";
    }
    if (!has_shooter && (rule->trigger == WR_ON_FIRING || rule->trigger == WR_ON_EMPTYING)) {
        return "it is for nobody who shoots, so it never fires";
    }
    return has_holder ? NULL : "it is for nobody, so it never fires";
}

static bool check_effects(wr_loader *loader, const wr_rule *rule, const wr_action *action)
{
    wr_agent_model *model = &loader->scenario->agent_model;

    for (size_t e = 0; e < model->effect_count; e++) {
        bool has_source = false;
        bool has_target = false;

        for (size_t i = 0; i <= model->agent_count; i++) {
            has_source |= rule->holders[i] && model->effects[e].source[i];
            has_target |= action->whom[i] && model->effects[e].target[i];
        }
        if (has_source && has_target) {
            model->strikes_afar |= action->whom[model->agent_count] != 0;
            return true;
        }
    }
    return wr_reject(loader->error,
                     "no effect has that source and target, so there is nothing to do to them");
}

static bool finish_rule(wr_loader *loader, wr_rule *rule)
{
    const wr_agent_model *model = &loader->scenario->agent_model;

    if (rule->holders[model->agent_count]) {
        return wr_reject_feature(loader->error, rule->feature,
                                 "the vehicle follows its route, and takes no rules; an effect can "
                                 "have it as its source");
    }
    WR_TRY_IN_PROPERTY(read_trigger(loader, rule), loader, rule->feature, WR_RULE_WHEN);
    WR_TRY_IN_PROPERTY(read_conditions(loader, rule), loader, rule->feature, WR_RULE_IF);

    const char *idleness = why_idle(model, rule);
    if (idleness) {
        wr_warn(loader, rule->feature, "%s; change the rule, or delete it", idleness);
    }
    for (size_t i = 0; i < rule->action_count; i++) {
        const wr_action *action = &rule->actions[i];
        bool lacks_effect = action->verb == WR_AFFECT && !check_effects(loader, rule, action);

        if (lacks_effect && !idleness) {
            return wr_fail_in_property(loader, rule->feature, WR_RULE_THEN);
        }
    }
    return true;
}

bool wr_compile_rules(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;
    wr_agent_model *model = &scenario->agent_model;
    size_t count = wr_count_role(scenario, WR_ROLE_RULE);

    WR_TRY_MEMORY(wr_arena_new(loader->arena, model->rules, count), loader->error);
    for (const wr_feature *f = NULL; wr_next_in_role(scenario, WR_ROLE_RULE, &f);) {
        WR_TRY(begin_rule(loader, f));
    }
    for (size_t i = 0; i < model->rule_count; i++) {
        WR_TRY(finish_rule(loader, &model->rules[i]));
    }
    for (size_t i = 0; i < WR_MOST_TOPICS && model->topics[i]; i++) {
        model->topic_keys[i] = wr_hash_text(model->topics[i]);
    }
    return true;
}
