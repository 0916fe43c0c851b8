/* Turning the names that users write into numbers and groups. All fail with the loader's error
 * filled in. */
#pragma once

#include "maps/load/loader.h"

enum {
    WR_MOST_RULES = 1000
};

typedef struct wr_names {
    char **items;
    size_t count;
} wr_names;

/* Splits at any of the separators, and trims, into the arena. NULL gives no names. */
bool wr_split_names(wr_loader *loader, const char *text, const char *separators, wr_names *names);

/* "a", or "a, b, c", where each is an agent's name, a type, a role, "vehicle" or "any". */
bool wr_find_group(wr_loader *loader, const char *text, wr_group *group);

/* A list of words that ends at a NULL or when it is full. */
typedef struct wr_word_list {
    const char **words;
    size_t size;
    const char *noun;    /* "channel" */
    const char *absence; /* "nobody sends on" */
} wr_word_list;

/* Letter case does not matter. The word must outlive the list if it is added. */
bool wr_look_up(wr_loader *loader, wr_word_list known, const char *word, bool may_add,
                uint32_t *index);

static inline wr_word_list wr_channels_of(wr_agent_model *model)
{
    return (wr_word_list){model->channels, WR_MOST_CHANNELS, "channel", "nobody sends on"};
}

/* The parts of wr_assemble_agent_model, after the agents are listed and in this order. */
bool wr_compile_effects(wr_loader *loader);
bool wr_compile_rules(wr_loader *loader);
bool wr_link_agents(wr_loader *loader);
void wr_note_idle_agents(wr_loader *loader); /* in review/ */
bool wr_check_rule_cycles(wr_loader *loader);

/* Blames a feature's property for the error so far. Returns false. */
bool wr_fail_in_property(wr_loader *loader, const wr_feature *feature, size_t property);
#define WR_TRY_IN_PROPERTY(step, ...) WR_TRY((step) || wr_fail_in_property(__VA_ARGS__))
