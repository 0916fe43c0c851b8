/* Choosing the scenario's frame, and bringing every coordinate into it. */
#include "maps/load/coordinates/crs.h"

#include "base/json_limits.h"
#include "maps/load/coordinates/edges.h"
#include "maps/load/formats/readers.h"

#include <string.h>
#include <strings.h>

/* Doubles still resolve a micrometre here. */
#define FURTHEST_PLANE_M 1e9

#define ROUNDING_DEGREES 1e-6

/* Of the trip's size: how closely edges are followed. Polygons err outward, so that neighbours
 * leave no crack. For an area that is the unsafe side, so it must stay within a map's touch. */
#define EDGE_SHARE 1e-6
#define AREA_EDGE_SHARE 3e-8

/* The transformation last used. Making one searches PROJ's database and takes milliseconds. */
struct wr_transformer {
    PJ_CONTEXT *context;
    PJ *operation;
    const char *crs;
    size_t switches;
};

enum {
    MOST_SWITCHES = 200,
    LONGEST_CRS = 100000,
};

static bool choose_frame(wr_loader *loader)
{
    bool is_globe = true;

    for (wr_entry *entry = NULL; wr_next_entry(loader, &entry);) {
        const wr_feature *feature = &entry->feature;

        if (feature->role != WR_ROLE_START || !feature->values[WR_START_FRAME].given) {
            continue;
        }

        const char *frame = feature->values[WR_START_FRAME].text;
        is_globe = strcasecmp(frame, "globe") == 0;
        if (!is_globe && strcasecmp(frame, "plane") != 0) {
            return wr_reject_feature(loader->error, feature,
                                     "frame \"%s\": must be \"plane\" (metres) or \"globe\" "
                                     "(longitude and latitude, the default)",
                                     frame);
        }
    }
    wr_frame_init(&loader->scenario->frame, is_globe);

    if (!is_globe && wr_reader_for(loader->scenario->files[0])->holds_only_degrees) {
        wr_note(loader, NULL,
                "%s: its frame is \"plane\", but this format holds only degrees, and programs that "
                "write it change larger numbers; check the coordinates",
                loader->scenario->files[0]);
    }
    return true;
}

static bool is_plain_wgs84(const char *crs)
{
    const char *code = crs ? strrchr(crs, ':') : NULL;

    return !crs || (code && (strcmp(code, ":CRS84") == 0 || strcmp(code, ":4326") == 0));
}

static void ignore_log(void *context, int level, const char *message)
{
    (void)context;
    (void)level;
    (void)message;
}

static bool switch_to(wr_transformer *t, const char *crs, wr_error *error)
{
    if (t->operation && strcmp(t->crs, crs) == 0) {
        return true;
    }
    if (++t->switches > MOST_SWITCHES) {
        return wr_reject(error,
                         "the coordinate system changes from one feature to the next more than "
                         "the limit of %d times; convert the files to one with ogr2ogr -t_srs",
                         MOST_SWITCHES);
    }
    if (strlen(crs) > LONGEST_CRS) {
        return wr_reject(error, "its crs is longer than the limit of %d bytes", LONGEST_CRS);
    }
    if (!t->context) {
        t->context = proj_context_create();
        WR_TRY_MEMORY(t->context, error);
        proj_log_func(t->context, NULL, ignore_log);
        proj_context_set_enable_network(t->context, 0);
    }

    /* GeoJSON puts east first whatever order the system's authority uses. */
    PJ *official = proj_create_crs_to_crs(t->context, crs, "OGC:CRS84", NULL);
    proj_destroy(t->operation);
    t->operation = official ? proj_normalize_for_visualization(t->context, official) : NULL;
    t->crs = crs;
    proj_destroy(official);

    return t->operation ||
           wr_reject(error,
                     "crs \"%.200s\" is not a coordinate system of the earth that PROJ knows", crs);
}

bool wr_check_place(const wr_frame *frame, wr_point p, wr_error *error)
{
    if (!frame->is_globe) {
        return (fabs(p.x) <= FURTHEST_PLANE_M && fabs(p.y) <= FURTHEST_PLANE_M) ||
               wr_reject(error, "[%.10g, %.10g] is beyond the plane's limit of %g m", p.x, p.y,
                         FURTHEST_PLANE_M);
    }

    /* Editors write 190 for 170 W in a shape that was drawn across the antimeridian. */
    if (fabs(p.x) <= 360 && fabs(p.y) <= 90) {
        return true;
    }
    if (fabs(p.x) <= 90 && fabs(p.y) <= 180) {
        return wr_reject(error,
                         "[%.10g, %.10g] has a latitude beyond 90: are longitude and latitude "
                         "swapped? GeoJSON puts longitude first. If these are metres, set frame "
                         "\"plane\" on the start",
                         p.x, p.y);
    }
    return wr_reject(error,
                     "[%.10g, %.10g] is no longitude and latitude. If these are metres, name "
                     "their system in a \"crs\" member, or set frame \"plane\" on the start",
                     p.x, p.y);
}

bool wr_transform(const wr_transformer *t, wr_point *p, wr_error *error)
{
    PJ_COORD moved = proj_trans(t->operation, PJ_FWD, proj_coord(p->x, p->y, 0, HUGE_VAL));

    if (!isfinite(moved.xy.x) || !isfinite(moved.xy.y)) {
        return wr_reject(error, "[%.10g, %.10g] lies outside crs \"%.200s\"", p->x, p->y, t->crs);
    }
    *p = (wr_point){moved.xy.x, moved.xy.y};
    return true;
}

wr_point wr_transform_back(const wr_transformer *t, wr_point p)
{
    PJ_COORD moved = proj_trans(t->operation, PJ_INV, proj_coord(p.x, p.y, 0, HUGE_VAL));

    return (wr_point){wr_clamp(moved.xy.x, -1e12, 1e12), wr_clamp(moved.xy.y, -1e12, 1e12)};
}

/* Rounding leaves some maps a hair beyond a pole, and an editor that repeats the world lets shapes
 * be drawn well beyond. With a longitude of up to 90, the two are more likely swapped. Returns
 * whether the point moved by more than rounding. */
static bool bring_onto_globe(wr_point *p, bool from_layer)
{
    double excess = fabs(p->y) - 90;
    bool is_drawn_beyond = from_layer && excess <= 90 && fabs(p->x) > 90 && fabs(p->x) <= 360;

    if (excess <= 0 || (excess > ROUNDING_DEGREES && !is_drawn_beyond)) {
        return false;
    }
    p->y = copysign(90, p->y);
    return excess > ROUNDING_DEGREES;
}

static bool is_foreign(const wr_loader *loader, const wr_entry *entry)
{
    return loader->scenario->frame.is_globe && !is_plain_wgs84(entry->crs);
}

/* `t` is NULL for a shape that is in the scenario's frame. */
static bool move_positions(wr_loader *loader, const wr_transformer *t, const wr_entry *entry)
{
    const wr_frame *frame = &loader->scenario->frame;
    const wr_shape *shape = &entry->feature.shape;
    bool was_beyond_pole = false;

    for (size_t i = 0; i < shape->count; i++) {
        for (size_t j = 0; j < shape->parts[i].count; j++) {
            wr_point *p = &shape->parts[i].points[j];

            if (t) {
                WR_TRY_IN(wr_transform(t, p, loader->error), loader, &entry->feature);
            }
            was_beyond_pole |= frame->is_globe && bring_onto_globe(p, entry->from_layer);
            WR_TRY_IN(wr_check_place(frame, *p, loader->error), loader, &entry->feature);
        }
    }
    if (was_beyond_pole) {
        wr_warn(loader, &entry->feature,
                "its latitudes beyond 90 are moved to the pole. If these are metres, name their "
                "system in a \"crs\" member, or set frame \"plane\" on the start");
    }
    return true;
}

/* Such a system differs from WGS84 by its datum, and perhaps by its prime meridian. */
static bool is_in_degrees(const wr_shape *given, const wr_shape *places)
{
    wr_box own = wr_shape_box(given);
    wr_box box = wr_shape_box(places);

    return own.low.x >= -360 && own.high.x <= 360 && fabs(own.low.y - box.low.y) < 0.1 &&
           fabs(own.high.y - box.high.y) < 0.1;
}

/* The entry's shape is as the file gave it, and is repaired there, where its edges are straight. */
static bool follow_edges(wr_loader *loader, wr_edge_tracing *tracing, wr_entry *entry)
{
    wr_feature *feature = &entry->feature;

    WR_TRY(wr_repair_polygons(loader, entry));

    wr_shape given = feature->shape;
    WR_TRY_MEMORY(wr_copy_shape(&given, loader->arena, &feature->shape), loader->error);
    WR_TRY(move_positions(loader, tracing->transformer, entry));

    tracing->share = feature->role == WR_ROLE_AREA ? AREA_EDGE_SHARE : EDGE_SHARE;
    tracing->has_strayed = false;
    loader->scenario->has_redrawn_shapes = true;
    WR_TRY_IN(wr_trace_edges(tracing, loader->geos, &given, loader->arena, &feature->shape,
                             loader->error),
              loader, feature);
    if (tracing->has_strayed) {
        wr_warn(loader, feature,
                "an edge leaves the ground that its crs can show, so its course there is a guess; "
                "redraw it, or clip it with ogr2ogr -clipsrc");
    }
    return true;
}

static bool transform_outline(wr_loader *loader, wr_edge_tracing *tracing, wr_entry *entry)
{
    wr_shape *shape = &entry->feature.shape;
    wr_shape given;

    WR_TRY_MEMORY(wr_copy_shape(shape, &loader->geos->scratch, &given), loader->error);
    WR_TRY(move_positions(loader, tracing->transformer, entry));
    if (!wr_has_edges_to_trace(&given, shape)) {
        return true;
    }

    bool may_jump = is_in_degrees(&given, shape);
    *shape = given;
    if (may_jump) {
        WR_TRY(wr_resolve_long_edges(loader, &entry->feature));
    }
    return follow_edges(loader, tracing, entry);
}

static bool convert_entry(wr_loader *loader, wr_edge_tracing *tracing, wr_entry *entry)
{
    const wr_frame *frame = &loader->scenario->frame;
    const wr_transformer *t = is_foreign(loader, entry) ? tracing->transformer : NULL;
    wr_feature *feature = &entry->feature;

    if (feature->raster) {
        return wr_place_raster(t, frame, feature->raster, loader->arena, loader->error) ||
               wr_fail_in(loader->error, feature);
    }
    if (!frame->is_globe || !wr_has_outline(feature)) {
        return move_positions(loader, t, entry);
    }
    if (t) {
        return transform_outline(loader, tracing, entry);
    }
    WR_TRY(move_positions(loader, NULL, entry));
    return wr_resolve_long_edges(loader, feature);
}

static bool is_station(const wr_entry *entry)
{
    return !entry->feature.raster && wr_is_in(entry->feature.role, WR_STATION_ROLES);
}

static bool prepare_for(wr_loader *loader, wr_transformer *t, const wr_entry *entry)
{
    if (is_foreign(loader, entry)) {
        WR_TRY_IN(switch_to(t, entry->crs, loader->error), loader, &entry->feature);
    }
    return true;
}

/* These come first, as the size of the trip says how closely edges must be followed. */
static bool convert_stations(wr_loader *loader, wr_transformer *t, wr_edge_tracing *tracing)
{
    const wr_frame *frame = &loader->scenario->frame;
    bool is_first = true;

    for (wr_entry *entry = NULL; wr_next_entry(loader, &entry);) {
        if (is_station(entry) && entry->feature.shape.count > 0) {
            WR_TRY(prepare_for(loader, t, entry));
            WR_TRY(move_positions(loader, is_foreign(loader, entry) ? t : NULL, entry));

            wr_point place = entry->feature.shape.parts[0].points[0];
            tracing->start = is_first ? place : tracing->start;
            tracing->trip_m =
                wr_max(tracing->trip_m, wr_frame_distance(frame, tracing->start, place));
            is_first = false;
        }
    }
    t->switches = 0;
    return true;
}

static bool share_a_system(const wr_entry *a, const wr_entry *b)
{
    return a->feature.file == b->feature.file &&
           (a->crs == b->crs || (a->crs && b->crs && strcmp(a->crs, b->crs) == 0));
}

static bool convert_entries(wr_loader *loader, wr_transformer *t)
{
    wr_entry *entries = loader->entries.items;
    wr_edge_tracing tracing = {.transformer = t, .most_added = WR_MOST_POSITIONS};

    WR_TRY(choose_frame(loader));
    WR_TRY(convert_stations(loader, t, &tracing));

    for (size_t first = 0, end = 0; first < loader->entries.count; first = end) {
        WR_TRY(prepare_for(loader, t, &entries[first]));
        for (; end < loader->entries.count && share_a_system(&entries[first], &entries[end]);
             end++) {
            if (!is_station(&entries[end])) {
                WR_TRY(convert_entry(loader, &tracing, &entries[end]));
            }
        }
        if (is_foreign(loader, &entries[first])) {
            wr_check_system(loader, t->context, t->operation, first, end, tracing.start);
        }
    }
    if (loader->scenario->frame.is_globe) {
        wr_mend_antimeridian_cuts(loader);
    }
    return true;
}

bool wr_convert_coordinates(wr_loader *loader)
{
    wr_transformer t = {0};
    bool ok = convert_entries(loader, &t);

    if (t.context) {
        proj_destroy(t.operation);
        proj_context_destroy(t.context);
    }
    return ok;
}
