/* Choosing the scenario's frame, and bringing every coordinate into it. */
#include "maps/crs.h"

#include "base/file.h"
#include "maps/loader.h"

#include <proj.h>
#include <string.h>
#include <strings.h>

/* Doubles still resolve a micrometre here. */
#define FURTHEST_PLANE_M 1e9

#define ROUNDING_DEGREES 1e-6

/* The transformation last used. Making one searches PROJ's database and takes milliseconds. */
typedef struct wr_transformer {
    PJ_CONTEXT *context;
    PJ *operation;
    const char *crs;
    size_t switches;
} transformer;

enum {
    MOST_SWITCHES = 200,
    LONGEST_CRS = 100000,
};

static bool choose_frame(wr_loader *loader)
{
    bool is_globe = true;

    for (size_t i = 0; i < loader->entries.count; i++) {
        const wr_feature *feature = &loader->entries.items[i].feature;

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

    const char *extension = wr_file_extension(loader->scenario->files[0]);
    if (!is_globe && (wr_is_word(extension, "kml") || wr_is_word(extension, "kmz") ||
                      wr_is_word(extension, "gpx"))) {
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

static bool switch_to(transformer *t, const char *crs, wr_error *error)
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
        if (!t->context) {
            return wr_out_of_memory(error);
        }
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

bool wr_transform(const transformer *t, wr_point *p, wr_error *error)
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

static bool settle_entry(wr_loader *loader, transformer *t, wr_entry *entry)
{
    const wr_frame *frame = &loader->scenario->frame;
    const wr_shape *shape = &entry->feature.shape;
    bool is_foreign = frame->is_globe && !is_plain_wgs84(entry->crs);
    bool was_beyond_pole = false;

    if (is_foreign && !switch_to(t, entry->crs, loader->error)) {
        return false;
    }
    if (entry->feature.raster) {
        return wr_place_raster(is_foreign ? t : NULL, frame, entry->feature.raster, loader->arena,
                               loader->error);
    }
    for (size_t i = 0; i < shape->count; i++) {
        for (size_t j = 0; j < shape->parts[i].count; j++) {
            wr_point *p = &shape->parts[i].points[j];

            if (is_foreign && !wr_transform(t, p, loader->error)) {
                return false;
            }
            was_beyond_pole |= frame->is_globe && bring_onto_globe(p, entry->from_layer);
            if (!wr_check_place(frame, *p, loader->error)) {
                return false;
            }
        }
    }
    if (was_beyond_pole) {
        wr_note(loader, &entry->feature,
                "its latitudes beyond 90 are moved to the pole. If these are metres, name their "
                "system in a \"crs\" member, or set frame \"plane\" on the start");
    }
    return true;
}

bool wr_settle_coordinates(wr_loader *loader)
{
    transformer t = {0};
    bool ok = choose_frame(loader);

    for (size_t i = 0; ok && i < loader->entries.count; i++) {
        wr_entry *entry = &loader->entries.items[i];

        ok = settle_entry(loader, &t, entry) || wr_fail_in(loader->error, &entry->feature);
    }

    if (t.context) {
        proj_destroy(t.operation);
        proj_context_destroy(t.context);
    }
    return ok;
}
