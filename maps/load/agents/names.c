#include "maps/load/agents/names.h"

#include <string.h>
#include <strings.h>

enum {
    /* How particularly a group means an agent. Its types lie between the first two. */
    BY_NAME = 1,
    BY_ROLE = 254,
    AS_ANY = 255,
};

bool wr_split_names(wr_loader *loader, const char *text, const char *separators, wr_names *names)
{
    char *copy = wr_arena_string(loader->arena, text ? text : "");
    size_t most = 1;

    for (const char *c = text; c && *c != '\0'; c++) {
        most += strchr(separators, *c) != NULL;
    }
    *names = (wr_names){wr_arena_allocate(loader->arena, most, sizeof(char *)), 0};
    WR_TRY_MEMORY(copy && names->items, loader->error);

    for (char *next = copy; next;) {
        char *name = next + strspn(next, " \t\r\n");
        char *end = name + strcspn(name, separators);

        next = *end != '\0' ? end + 1 : NULL;
        while (end > name && strchr(" \t\r\n", end[-1])) {
            end--;
        }
        *end = '\0';
        if (end > name) {
            names->items[names->count++] = name;
        }
    }
    return true;
}

static size_t rank_of(const wr_feature *feature, const char *name)
{
    bool is_vehicle = feature->role == WR_ROLE_START;

    if (is_vehicle ? strcasecmp(name, "vehicle") == 0 : strcmp(name, feature->name) == 0) {
        return is_vehicle ? BY_ROLE : BY_NAME;
    }
    for (size_t i = 0; i < feature->type_count; i++) {
        if (strcmp(name, feature->types[i]) == 0) {
            return BY_NAME + 1 + i;
        }
    }
    if (is_vehicle || feature->role == WR_ROLE_ZONE) {
        return 0;
    }
    return strcasecmp(name, wr_terms(feature->role)->name) == 0 ? BY_ROLE
           : strcasecmp(name, "any") == 0                       ? AS_ANY
                                                                : 0;
}

/* A type or a role is known even if nobody is of it. */
static bool add_members(const wr_scenario *scenario, const char *name, uint8_t *ranks)
{
    const wr_agent_model *model = &scenario->agent_model;
    bool is_known = false;

    for (size_t i = 0; i <= model->agent_count; i++) {
        size_t rank = rank_of(
            i < model->agent_count ? model->agents[i].feature : scenario->start_feature, name);

        is_known |= rank > 0;
        ranks[i] = rank > 0 && (ranks[i] == 0 || rank < ranks[i]) ? (uint8_t)rank : ranks[i];
    }
    for (const wr_feature *f = NULL; !is_known && wr_next_in_role(scenario, WR_ROLE_TYPE, &f);) {
        is_known = strcmp(name, f->name) == 0;
    }
    for (wr_role role = WR_ROLE_SENSOR; !is_known && role < WR_ROLE_ZONE; role++) {
        is_known = strcasecmp(name, wr_terms(role)->name) == 0;
    }
    return is_known;
}

static bool reject_name(const wr_loader *loader, const char *name)
{
    const wr_scenario *scenario = loader->scenario;
    const char *guess = NULL;

    for (const wr_feature *f = NULL; wr_next_feature(scenario, &f);) {
        if (strcmp(f->name, name) == 0) {
            return wr_reject(loader->error, "\"%s\" has the role %s, and is no agent", name,
                             wr_terms(f->role)->name);
        }

        bool is_closer = strcasecmp(name, f->name) == 0 || (!guess && wr_resembles(name, f->name));
        if (is_closer && (wr_is_agent_role(f->role) || f->role == WR_ROLE_TYPE)) {
            guess = f->name;
        }
    }
    return guess ? wr_reject(loader->error,
                             "no agent or type is named \"%s\"; did you mean \"%s\"?", name, guess)
                 : wr_reject(loader->error, "no agent or type is named \"%s\"", name);
}

/* Many hazards may name the same few sensors, so the groups are remembered. */
bool wr_find_group(wr_loader *loader, const char *text, wr_group *group)
{
    for (size_t i = 0; i < loader->groups.count; i++) {
        if (strcmp(loader->groups.items[i].text, text) == 0) {
            *group = loader->groups.items[i].group;
            return true;
        }
    }

    uint8_t *ranks =
        wr_arena_allocate(loader->arena, loader->scenario->agent_model.agent_count + 1, 1);
    wr_names names = {0};

    WR_TRY_MEMORY(ranks, loader->error);
    WR_TRY_MEMORY(wr_push(&loader->groups, (wr_named_group){text, ranks}), loader->error);
    *group = ranks;

    /* A name may itself hold a comma. */
    if (add_members(loader->scenario, text, ranks)) {
        return true;
    }
    WR_TRY(wr_split_names(loader, text, ",", &names));
    for (size_t i = 0; i < names.count; i++) {
        if (!add_members(loader->scenario, names.items[i], ranks)) {
            return reject_name(loader, names.items[i]);
        }
    }
    return true;
}

bool wr_look_up(wr_loader *loader, wr_word_list known, const char *word, bool may_add,
                uint32_t *index)
{
    const char *guess = NULL;

    for (*index = 0; *index < known.size && known.words[*index]; ++*index) {
        if (strcasecmp(word, known.words[*index]) == 0) {
            return true;
        }
        guess = wr_resembles(word, known.words[*index]) ? known.words[*index] : guess;
    }
    if (!may_add) {
        return wr_reject(loader->error, "%s the %s \"%s\"%s%s%s", known.absence, known.noun, word,
                         guess ? "; did you mean \"" : "", guess ? guess : "", guess ? "\"?" : "");
    }
    if (*index == known.size) {
        return wr_reject(loader->error, "there may be at most %zu different %ss", known.size,
                         known.noun);
    }
    known.words[*index] = word;
    return true;
}

bool wr_fail_in_property(wr_loader *loader, const wr_feature *feature, size_t property)
{
    const char *text = feature->values[property].text;

    wr_prefix_error(loader->error, "%s \"%.100s\"",
                    wr_terms(feature->role)->properties[property].name, text ? text : "");
    return wr_fail_in(loader->error, feature);
}
