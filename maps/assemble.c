/* From features to what trials and searches use. */
#include "maps/loader.h"

enum {
    MOST_WINDS = 8
};

static bool collect_features(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;
    size_t most = loader->entries.count;

    scenario->features = wr_arena_allocate(loader->arena, most, sizeof(wr_feature));
    if (!scenario->features) {
        return wr_out_of_memory(loader->error);
    }
    for (size_t i = 0; i < most; i++) {
        if (!loader->entries.items[i].is_dropped) {
            scenario->features[scenario->feature_count++] = loader->entries.items[i].feature;
        }
    }
    return true;
}

size_t wr_count_role(const wr_scenario *scenario, wr_role role)
{
    size_t count = 0;

    for (size_t i = 0; i < scenario->feature_count; i++) {
        count += scenario->features[i].role == role;
    }
    return count;
}

bool wr_changes_with_time(const wr_scenario *scenario)
{
    bool changes = scenario->society.agent_count > 0;

    for (const wr_hazard *h = scenario->hazards; h < scenario->hazards + scenario->hazard_count;
         h++) {
        changes |= h->moves_or_grows || h->acts.leave < INFINITY;
    }
    return changes;
}

static bool add_source(wr_loader *loader, const wr_feature *feature)
{
    wr_scenario *scenario = loader->scenario;
    size_t namesakes = wr_tally(loader, "sources", feature->is_named ? feature->name : "");
    const char *harmless = wr_why_harmless(feature);

    if (!wr_hazard_prepare(feature, namesakes, &scenario->frame, loader->arena,
                           &scenario->hazards[scenario->source_count], loader->error)) {
        return false;
    }
    if (namesakes == 1 && feature->is_named) {
        wr_note(loader, feature,
                "another hazard has this name; they are drawn independently, but reordering them "
                "changes the draws");
    }
    if (feature->role == WR_ROLE_WIND && !feature->raster &&
        wr_shape_count_parts(&feature->shape, WR_PART_SHELL) > 0) {
        wr_note(
            loader, feature,
            "it blows everywhere, not only in its polygon; give a wind that varies as a raster");
    }
    if (harmless) {
        wr_note(loader, feature, "has no effect: %s", harmless);
        return true;
    }

    wr_hazard *added = &scenario->hazards[scenario->source_count++];
    added->agent = wr_agent_of(&scenario->society, feature);
    scenario->widest_hazard = wr_max(scenario->widest_hazard, added->extent);
    if (feature->raster) {
        scenario->rasters[scenario->raster_count++] = feature->raster;
    }
    return true;
}

static int compare_sources(const void *first, const void *second)
{
    const wr_hazard *a = first;
    const wr_hazard *b = second;

    return (a->key > b->key) - (a->key < b->key);
}

static bool add_sources(wr_loader *loader, wr_role role)
{
    wr_scenario *scenario = loader->scenario;
    size_t first = scenario->source_count;

    for (size_t i = 0; i < scenario->feature_count; i++) {
        if (scenario->features[i].role == role && !add_source(loader, &scenario->features[i])) {
            return false;
        }
    }
    wr_sort(scenario->hazards + first, scenario->source_count - first, sizeof(wr_hazard),
            compare_sources);
    return true;
}

static bool add_shadows(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;

    for (size_t i = 0; i < scenario->society.agent_count; i++) {
        const wr_agent *agent = &scenario->society.agents[i];
        wr_hazard *shadow = &scenario->hazards[scenario->source_count];

        if (wr_notices_within(agent) >= 0) {
            if (!wr_cast_shadow(scenario, agent, loader->arena, shadow, loader->error)) {
                return false;
            }
            scenario->widest_hazard = wr_max(scenario->widest_hazard, shadow->extent);
            scenario->source_count++;
        }
    }
    return true;
}

static bool assemble_sources(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;
    size_t winds = wr_count_role(scenario, WR_ROLE_WIND);

    if (winds > MOST_WINDS) {
        return wr_reject(loader->error,
                         "%s: %zu winds, and the limit is %d; each blows everywhere and they add "
                         "up, so give a field of winds as a raster",
                         scenario->files[0], winds, MOST_WINDS);
    }
    scenario->hazards = wr_arena_allocate(loader->arena,
                                          wr_count_role(scenario, WR_ROLE_HAZARD) +
                                              wr_count_role(scenario, WR_ROLE_FIRE) +
                                              scenario->society.agent_count + winds,
                                          sizeof(wr_hazard));
    scenario->rasters = wr_arena_allocate(loader->arena, scenario->file_count, sizeof(wr_raster *));
    if (!scenario->hazards || !scenario->rasters) {
        return wr_out_of_memory(loader->error);
    }

    if (!add_sources(loader, WR_ROLE_HAZARD) || !add_sources(loader, WR_ROLE_FIRE) ||
        !add_shadows(loader)) {
        return false;
    }
    scenario->hazard_count = scenario->source_count;
    return add_sources(loader, WR_ROLE_WIND);
}

/* Coordinates that are swapped, or in degrees on a plane, show only against the others. */
static void look_for_misplaced_layers(wr_loader *loader)
{
    const wr_scenario *scenario = loader->scenario;
    wr_point start = scenario->stations[0].place;
    wr_point swapped = {start.y, start.x};

    for (size_t file = 0; file < scenario->file_count; file++) {
        wr_box box = WR_EMPTY_BOX;

        for (size_t i = 0; i < scenario->feature_count; i++) {
            const wr_feature *feature = &scenario->features[i];
            bool is_ground = feature->role == WR_ROLE_OBSTACLE || feature->role == WR_ROLE_AREA ||
                             feature->role == WR_ROLE_HAZARD || feature->role == WR_ROLE_TERRAIN ||
                             feature->role == WR_ROLE_FIRE;

            if (is_ground && feature->file == scenario->files[file]) {
                box = wr_box_with_box(box, feature->box);
            }
        }

        if (!scenario->frame.is_globe) {
            if (file > 0 &&
                wr_distance(box.low, box.high) < wr_min(2, scenario->direct_length / 100) &&
                wr_boxes_meet(box, (wr_box){{-180, -90}, {180, 90}})) {
                wr_note(loader, NULL,
                        "%s: its coordinates look like longitude and latitude, but the start's "
                        "frame is \"plane\", so they are read as metres",
                        scenario->files[file]);
            }
            continue;
        }

        box = wr_box_widened(box, 0.05 + 2 * scenario->direct_length / WR_METRES_PER_DEGREE);
        if (!wr_boxes_meet(box, (wr_box){start, start}) &&
            wr_boxes_meet(box, (wr_box){swapped, swapped})) {
            wr_note(
                loader, NULL,
                "%s: its features lie far from the start at [%.7g, %.7g], but close to "
                "[%.7g, %.7g]: are longitude and latitude swapped? GeoJSON puts longitude first",
                scenario->files[file], start.x, start.y, swapped.x, swapped.y);
        }
    }
}

bool wr_assemble(wr_loader *loader)
{
    if (!collect_features(loader) || !wr_assemble_stations(loader) ||
        !wr_assemble_vehicle(loader) || !wr_assemble_society(loader) || !assemble_sources(loader) ||
        !wr_assemble_fires(loader) || !wr_assemble_routes(loader)) {
        return false;
    }
    look_for_misplaced_layers(loader);
    return true;
}
