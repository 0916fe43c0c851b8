/* The effect table: what one kind of thing does to another. */
#include "base/hash.h"
#include "maps/load/agents/names.h"

enum {
    MOST_EFFECTS = 1000
};

static bool read_group(wr_loader *loader, const wr_feature *feature, size_t property,
                       wr_group *group)
{
    if (!feature->values[property].given) {
        return wr_reject_feature(
            loader->error, feature,
            "needs a source and a target: each an agent, a type, a role or \"vehicle\"");
    }
    return wr_find_group(loader, feature->values[property].text, group) ||
           wr_fail_in_property(loader, feature, property);
}

static bool add_effect(wr_loader *loader, const wr_feature *feature)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    const wr_value *values = feature->values;
    wr_effect effect = {.feature = feature};

    if (model->effect_count == MOST_EFFECTS) {
        return wr_reject_feature(loader->error, feature, "there may be at most %d effects",
                                 MOST_EFFECTS);
    }
    WR_TRY(read_group(loader, feature, WR_EFFECT_SOURCE, &effect.source));
    WR_TRY(read_group(loader, feature, WR_EFFECT_TARGET, &effect.target));
    if (effect.source[model->agent_count] && isinf(wr_number_of(feature, WR_EFFECT_RANGE))) {
        return wr_reject_feature(
            loader->error, feature,
            "the vehicle affects what it passes, so give the range at which it does");
    }
    for (size_t i = 0; i < model->effect_count; i++) {
        if (model->effects[i].source == effect.source &&
            model->effects[i].target == effect.target) {
            return wr_reject_feature(loader->error, feature,
                                     "has the same source and target as feature %zu",
                                     model->effects[i].feature->number);
        }
    }

    effect.key = wr_hash_number(wr_hash_text(values[WR_EFFECT_SOURCE].text),
                                wr_hash_text(values[WR_EFFECT_TARGET].text));
    model->effects[model->effect_count++] = effect;
    return true;
}

bool wr_compile_effects(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;
    wr_agent_model *model = &scenario->agent_model;
    size_t count = wr_count_role(scenario, WR_ROLE_EFFECT);
    size_t vehicle = model->agent_count;

    WR_TRY_MEMORY(wr_arena_new(loader->arena, model->effects, count), loader->error);
    for (const wr_feature *f = NULL; wr_next_in_role(scenario, WR_ROLE_EFFECT, &f);) {
        WR_TRY(add_effect(loader, f));
    }

    for (size_t i = 0; i < model->agent_count; i++) {
        wr_agent *agent = &model->agents[i];
        const wr_effect *shot = wr_find_effect(model, i, vehicle);

        agent->lethality = shot ? wr_number_of(shot->feature, WR_EFFECT_CHANCE) : 1;
        agent->struck_by =
            wr_role_of(agent) == WR_ROLE_ZONE ? NULL : wr_find_effect(model, vehicle, i);
    }
    return true;
}
