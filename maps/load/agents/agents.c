/* Listing the agents, and checking what each says of itself. */
#include "base/hash.h"
#include "maps/load/agents/names.h"

#define AGENT_KEY UINT64_C(0x6167656e74)

static bool is_agent(const wr_feature *feature)
{
    return wr_is_agent_role(feature->role) ||
           (feature->role == WR_ROLE_HAZARD && feature->values[WR_HAZARD_CUED_BY].given);
}

static void place_agent(const wr_frame *frame, wr_agent *agent)
{
    double longitude = agent->place.x * WR_RADIANS_PER_DEGREE;
    double latitude = agent->place.y * WR_RADIANS_PER_DEGREE;

    agent->position = wr_frame_position(frame, agent->place);
    agent->east = (wr_vector3){1, 0, 0};
    agent->north = (wr_vector3){0, 1, 0};
    if (frame->is_globe) {
        agent->east = (wr_vector3){-sin(longitude), cos(longitude), 0};
        agent->north = (wr_vector3){-sin(latitude) * cos(longitude),
                                    -sin(latitude) * sin(longitude), cos(latitude)};
    }

    double error = wr_agent_number(agent, WR_AGENT_POSITION_ERROR);
    agent->is_fixed = error + wr_agent_number(agent, WR_AGENT_POSITION_SD) == 0;
}

static bool check_nesting(wr_error *error, const wr_feature *feature, size_t inner, size_t outer)
{
    const wr_property *properties = wr_terms(feature->role)->properties;

    if (feature->values[outer].given &&
        wr_number_of(feature, outer) < wr_number_of(feature, inner)) {
        return wr_reject_feature(error, feature, "its %s must be at least its %s",
                                 properties[outer].name, properties[inner].name);
    }
    return true;
}

static bool check_values(wr_error *error, const wr_feature *feature)
{
    const wr_value *values = feature->values;
    bool fires = feature->role == WR_ROLE_BATTERY || feature->role == WR_ROLE_PATROL;

    if (wr_number_of(feature, WR_AGENT_POSITION_ERROR) > 0 &&
        wr_number_of(feature, WR_AGENT_POSITION_SD) > 0) {
        return wr_reject_feature(error, feature, "give position_error or position_sd, not both");
    }
    if (feature->role != WR_ROLE_ZONE && wr_number_of(feature, WR_AGENT_DEGRADED_TO) == 0) {
        return wr_reject_feature(error, feature,
                                 "degraded_to must be above zero; what can do nothing is \"out\"");
    }
    if (fires) {
        WR_TRY(wr_require_amount(feature, WR_AGENT_FIRE_RANGE, "\"5 km\"", error));
    }
    if (feature->role == WR_ROLE_PATROL) {
        WR_TRY(wr_require_amount(feature, WR_AGENT_SPEED, "30 or \"60 kt\"", error));
    }
    if (feature->role == WR_ROLE_WATCHER && wr_number_of(feature, WR_AGENT_SCAN) < 0.1) {
        return wr_reject_feature(error, feature, "scan must be at least 0.1 s");
    }
    if (fires && values[WR_AGENT_STOCK].given && values[WR_AGENT_STOCK].amount.most >= 2 &&
        !values[WR_AGENT_RELOAD].given) {
        return wr_reject_feature(
            error, feature,
            "has a stock of several shots, so give the time between them as reload");
    }
    if (feature->role == WR_ROLE_BATTERY) {
        WR_TRY(check_nesting(error, feature, WR_AGENT_FIRE_RANGE, WR_AGENT_ARM_RANGE));
        WR_TRY(check_nesting(error, feature, WR_AGENT_FIRE_RANGE, WR_AGENT_RADIUS));
        WR_TRY(check_nesting(error, feature, WR_AGENT_ARM_RANGE, WR_AGENT_RADIUS));
    }
    return true;
}

/* A hazard listens as a post would that was given no properties: `plain` has those values. */
static bool add_agent(wr_loader *loader, const wr_feature *feature, const wr_value *plain)
{
    wr_agent_model *model = &loader->scenario->agent_model;
    wr_agent *agent = &model->agents[model->agent_count];
    const char *name = feature->is_named ? feature->name : "";
    bool is_hazard = feature->role == WR_ROLE_HAZARD;
    const char *role = wr_terms(feature->role)->name;
    size_t namesakes = wr_count_use(loader, role, name);

    if (model->agent_count == WR_MOST_AGENTS) {
        return wr_reject_feature(loader->error, feature,
                                 "there may be at most %d agents, counting cued hazards",
                                 WR_MOST_AGENTS);
    }
    *agent = (wr_agent){
        .feature = feature,
        .values = is_hazard ? plain : feature->values,
        .index = (uint32_t)model->agent_count++,
        .key = wr_hash_number(wr_hash_text(name) + AGENT_KEY + wr_hash_text(role), namesakes),
        .place = wr_middle_of(feature, &loader->scenario->frame),
        .channel = WR_NOBODY,
    };
    place_agent(&loader->scenario->frame, agent);
    model->patrol_count += feature->role == WR_ROLE_PATROL;
    model->relay_count += feature->role == WR_ROLE_RELAY;

    if (feature->role == WR_ROLE_PATROL && !feature->values[WR_AGENT_MISSION].given) {
        feature->values[WR_AGENT_MISSION].amount =
            wr_constant(feature->values[WR_AGENT_ZONE].given ? WR_GUARD : WR_INTERCEPT);
    }

    const char *channel = agent->values[WR_AGENT_CHANNEL].text;
    if (channel && !wr_look_up(loader, wr_channels_of(model), channel, true, &agent->channel)) {
        return wr_fail_in_property(loader, feature, WR_AGENT_CHANNEL);
    }
    return is_hazard ? true : check_values(loader->error, feature);
}

bool wr_assemble_agent_model(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;
    wr_agent_model *model = &scenario->agent_model;
    const wr_value *plain = wr_default_values(loader->arena, WR_ROLE_POST);
    size_t count = 0;

    for (size_t i = 0; i < scenario->feature_count; i++) {
        count += is_agent(&scenario->features[i]);
    }
    model->channels[WR_USUAL_CHANNEL] = "main";
    model->topics[WR_REPORT] = "report";

    WR_TRY_MEMORY(plain, loader->error);
    WR_TRY_MEMORY(wr_arena_new(loader->arena, model->agents, count), loader->error);
    for (const wr_feature *f = NULL; wr_next_feature(scenario, &f);) {
        if (is_agent(f)) {
            WR_TRY(add_agent(loader, f, plain));
        }
    }
    assert(model->agent_count == count);

    WR_TRY(wr_compile_effects(loader));
    WR_TRY(wr_compile_rules(loader));
    WR_TRY(wr_link_agents(loader));
    wr_note_idle_agents(loader);
    return wr_check_rule_cycles(loader);
}
