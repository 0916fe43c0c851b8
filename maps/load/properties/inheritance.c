/* Multiple inheritance. A feature takes each property that it lacks from the nearest of its types
 * that has it: depth first and left to right, except that a shared ancestor comes after all of its
 * descendants. */
#include "maps/load/agents/names.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_TYPES = 250
};

typedef struct lineage {
    wr_loader *loader;
    wr_entry *types[MOST_TYPES];
    size_t type_count;
    const wr_entry *path[MOST_TYPES + 2]; /* from the feature in hand to the type in hand */
    size_t depth;
} lineage;

static bool is_built_in(const char *name)
{
    for (wr_role role = WR_ROLE_SENSOR; role <= WR_ROLE_ZONE; role++) {
        if (strcasecmp(name, wr_terms(role)->name) == 0) {
            return true;
        }
    }
    return wr_is_one_of(name, "vehicle|any|hazard|");
}

static wr_entry *find_type(const lineage *l, const char *name)
{
    for (size_t i = 0; i < l->type_count; i++) {
        if (strcmp(l->types[i]->feature.name, name) == 0) {
            return l->types[i];
        }
    }
    return NULL;
}

static bool list_types(lineage *l)
{
    wr_error *error = l->loader->error;

    for (wr_entry *entry = NULL; wr_next_entry(l->loader, &entry);) {
        const wr_feature *feature = &entry->feature;

        if (feature->role != WR_ROLE_TYPE) {
            continue;
        }
        if (!feature->is_named || is_built_in(feature->name) || find_type(l, feature->name)) {
            return wr_reject_feature(error, feature,
                                     "a type needs a name that no role and no other type has");
        }
        if (l->type_count == MOST_TYPES) {
            return wr_reject_feature(error, feature, "there may be at most %d types", MOST_TYPES);
        }
        l->types[l->type_count++] = entry;
    }
    return true;
}

static bool reject_parent(const lineage *l, const wr_feature *feature, const char *name)
{
    for (size_t i = 0; i < l->type_count; i++) {
        const char *known = l->types[i]->feature.name;

        if (wr_resembles(name, known) || strcasecmp(name, known) == 0) {
            return wr_reject_feature(l->loader->error, feature,
                                     "is_a: no type is named \"%s\"; did you mean \"%s\"?", name,
                                     known);
        }
    }
    return wr_reject_feature(l->loader->error, feature, "is_a: no type is named \"%s\"", name);
}

static bool reject_cycle(const lineage *l, size_t first)
{
    const wr_feature *feature = &l->path[first]->feature;
    char cycle[sizeof(wr_error)] = "";

    for (size_t i = first; i < l->depth; i++) {
        wr_add_to_list(cycle, sizeof cycle, "\" is a \"", l->path[i]->feature.name);
    }
    return wr_reject_feature(l->loader->error, feature,
                             "its types go round in a cycle: \"%s\" is a \"%s\"", cycle,
                             feature->name);
}

static void move_to_end(const char **names, size_t *count, const char *name)
{
    size_t kept = 0;

    for (size_t i = 0; i < *count; i++) {
        names[kept] = names[i];
        kept += names[i] != name;
    }
    names[kept] = name;
    *count = kept + 1;
}

static bool read_parents(wr_loader *loader, const wr_entry *entry, wr_names *parents)
{
    const json_t *is_a = json_object_get(entry->properties, "is_a");
    wr_text text = {0};

    for (size_t i = 0; i <= json_array_size(is_a); i++) {
        const char *name = json_string_value(i == 0 ? is_a : json_array_get(is_a, i - 1));

        wr_text_append(&text, "%s,", name ? name : "");
    }

    bool ok = text.failed ? wr_out_of_memory(loader->error)
                          : wr_split_names(loader, text.items, ",", parents);
    free(text.items);
    return ok;
}

static bool trace_ancestry(lineage *l, wr_entry *entry)
{
    wr_feature *feature = &entry->feature;
    const char *names[MOST_TYPES + 1];
    size_t count = 0;
    wr_names parents;

    for (size_t i = 0; i < l->depth; i++) {
        if (l->path[i] == entry) {
            return reject_cycle(l, i);
        }
    }
    if (feature->types || !json_object_get(entry->properties, "is_a")) {
        return true;
    }
    WR_TRY(read_parents(l->loader, entry, &parents));

    assert(l->depth < WR_COUNT(l->path)); /* a longer path would hold a type twice */
    l->path[l->depth++] = entry;
    for (size_t i = 0; i < parents.count; i++) {
        wr_entry *parent = find_type(l, parents.items[i]);

        if (!parent && !is_built_in(parents.items[i])) {
            return reject_parent(l, feature, parents.items[i]);
        }
        if (!parent) {
            continue;
        }
        WR_TRY(trace_ancestry(l, parent));
        move_to_end(names, &count, parent->feature.name);
        for (size_t j = 0; j < parent->feature.type_count; j++) {
            move_to_end(names, &count, parent->feature.types[j]);
        }
    }
    l->depth--;

    feature->types = wr_arena_copy(l->loader->arena, names, count, sizeof *names);
    feature->type_count = count;
    return feature->types || wr_out_of_memory(l->loader->error);
}

static bool take_properties(const lineage *l, wr_entry *entry)
{
    const wr_feature *feature = &entry->feature;
    const char *key = NULL;
    json_t *value = NULL;

    for (size_t i = 0; i < feature->type_count; i++) {
        json_t *offered = find_type(l, feature->types[i])->properties;

        json_object_foreach(offered, key, value)
        {
            if (wr_find_property(feature->role, key) && !json_object_get(entry->properties, key)) {
                WR_TRY_MEMORY(json_object_set(entry->properties, key, value) == 0,
                              l->loader->error);
            }
        }
    }
    return true;
}

bool wr_inherit(wr_loader *loader)
{
    lineage l = {.loader = loader};

    WR_TRY(list_types(&l));
    for (wr_entry *entry = NULL; wr_next_entry(loader, &entry);) {
        if (wr_find_property(entry->feature.role, "is_a")) {
            WR_TRY(trace_ancestry(&l, entry));
        }
        if (wr_is_agent_role(entry->feature.role)) {
            WR_TRY(take_properties(&l, entry));
        }
    }
    return true;
}
