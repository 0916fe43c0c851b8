#include "report/picture/outlines.h"

#include "maps/geometry/projection.h"

enum {
    DISC_SIDES = 72,
    QUARTER_SIDES = 10,
    FEW_POINTS = 8, /* a part with no more is not worth thinning */
};

/* Further than this, a ring on the globe would come near the far side of it. */
#define WIDEST_DISC_M 9e6

static wr_point onto_map(const void *scene, wr_point place)
{
    return wr_flatten(scene, place);
}

bool wr_flatten_feature(wr_outliner *o, const wr_feature *feature, wr_shape *flat)
{
    wr_map_scene *scene = o->scene;
    wr_projection projection = {onto_map, scene, 2 * scene->unit, WR_FIT_CLOSE};
    wr_shape near;
    double error = 0;

    WR_TRY(wr_clip_to_cap(&o->geos, &o->cap, feature, &near));
    return o->cap.is_globe
               ? wr_project_shape(&near, &projection, &scene->arena, flat, &error)
               : wr_shift_shape(&near, wr_scale(scene->origin, -1), &scene->arena, flat);
}

wr_geometry wr_outline_at(wr_outliner *o, const wr_hazard *hazard, wr_point place, double radius)
{
    const wr_frame *frame = &o->scene->sampler.scenario->frame;
    wr_arena arena = {0};
    wr_shape rings;
    wr_geometry geometry = NULL;

    radius =
        wr_clamp(radius, o->scene->unit, frame->is_globe ? WIDEST_DISC_M : 100 * o->scene->radius);
    if (wr_kind_of(hazard)->outline(hazard, radius, DISC_SIDES, &arena, &rings)) {
        for (wr_part *ring = rings.parts; ring < rings.parts + rings.count; ring++) {
            for (size_t i = 0; i < ring->count; i++) {
                ring->points[i] =
                    wr_flatten(o->scene, wr_frame_move(frame, place, ring->points[i]));
            }
        }
        geometry = wr_geos_polygons(&o->geos, &rings);
    }
    wr_arena_free(&arena);
    return geometry;
}

static wr_geometry widen_parts(wr_outliner *o, const wr_shape *shape, double radius,
                               wr_arena *arena)
{
    wr_geometry *pieces = wr_arena_allocate(arena, shape->count + 1, sizeof(wr_geometry));
    size_t count = 0;

    if (!pieces) {
        return NULL;
    }
    pieces[count++] = wr_geos_polygons(&o->geos, shape);
    for (const wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        if (!wr_is_ring(part)) {
            pieces[count++] = wr_geos_line(&o->geos, part->points, part->count);
        }
    }
    for (size_t i = 0; i < count; i++) {
        pieces[i] =
            wr_geos_buffer(&o->geos, pieces[i], wr_max(radius, o->scene->unit), QUARTER_SIDES);
    }
    return wr_geos_union(&o->geos, pieces, count);
}

wr_geometry wr_margin_round(wr_outliner *o, const wr_shape *flat, wr_point shift, double radius)
{
    wr_arena arena = {0};
    wr_shape moved;
    wr_geometry all =
        wr_shift_shape(flat, shift, &arena, &moved) ? widen_parts(o, &moved, radius, &arena) : NULL;

    wr_arena_free(&arena);
    return all;
}

/* If GEOS fails, the part merely keeps its detail. */
static void thin_part(wr_geos *geos, wr_part *part, double tolerance)
{
    wr_geometry line = wr_geos_line(geos, part->points, part->count);
    wr_geometry thin =
        line ? wr_geos_keep(geos, GEOSSimplify_r(geos->context, line, tolerance)) : NULL;
    const GEOSCoordSequence *points = thin ? GEOSGeom_getCoordSeq_r(geos->context, thin) : NULL;
    unsigned count = 0;

    if (!points || !GEOSCoordSeq_getSize_r(geos->context, points, &count) || count < 2) {
        return;
    }
    if (count <= part->count &&
        GEOSCoordSeq_copyToBuffer_r(geos->context, points, &part->points[0].x, 0, 0)) {
        part->count = count;
    }
}

size_t wr_thin_shape(wr_outliner *o, wr_shape *shape, double tolerance)
{
    size_t kept = 0;
    bool is_shell_gone = false;

    for (size_t i = 0; i < shape->count; i++) {
        wr_part part = shape->parts[i];
        wr_box box = wr_box_around(part.points, part.count);
        bool is_gone = wr_is_ring(&part) && wr_distance(box.low, box.high) < 2 * tolerance;

        is_shell_gone = part.kind == WR_PART_HOLE ? is_shell_gone : is_gone;
        if (is_gone || is_shell_gone) {
            continue;
        }
        if (part.count > FEW_POINTS) {
            thin_part(&o->geos, &part, tolerance);
        }
        shape->parts[kept++] = part;
    }
    shape->count = kept;
    return wr_shape_count_points(shape);
}
