/* Lines and polygons, widened by a radius. */
#include "maps/geometry/longitudes.h"
#include "maps/geometry/projection.h"
#include "maps/geometry/repair.h"
#include "maps/scenario/kinds/kinds.h"

/* A shape's own frame tears at the far side of the earth, 20,000 km away. One that comes nearer
 * than this many degrees to there takes the trip's start for its origin instead, and loses the
 * ground within the second number of degrees of the far side. */
#define NEAR_TEAR_DEGREES 45.0
#define TORN_DEGREES 5.0

/* A core is thinned to about this many points before it is outlined. */
#define OUTLINE_POINTS 48

typedef struct own_frame {
    const wr_frame *frame;
    wr_point origin;
} own_frame;

static wr_point into_own_frame(const void *context, wr_point place)
{
    const own_frame *own = context;

    return wr_into_shape_frame(own->frame, own->origin, place);
}

/* A box that holds everything within so many degrees of the place opposite this one. */
static wr_box far_side_of(wr_point place, double degrees)
{
    wr_point far = {remainder(place.x + 180, 360), -place.y};
    double sine = sin(degrees * WR_RADIANS_PER_DEGREE) / cos(far.y * WR_RADIANS_PER_DEGREE);
    double width = sine < 1 ? asin(sine) / WR_RADIANS_PER_DEGREE : 180;

    return (wr_box){{far.x - width, wr_max(far.y - degrees, -90)},
                    {far.x + width, wr_min(far.y + degrees, 90)}};
}

static bool nears_tear(const wr_shape *shape, wr_point origin)
{
    wr_box far = far_side_of(origin, NEAR_TEAR_DEGREES);

    for (const wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        if (wr_boxes_meet(wr_box_near(wr_part_box(part), wr_box_centre(far).x), far)) {
            return true;
        }
    }
    return false;
}

static bool project(const wr_hazard *hazard, const wr_frame *frame, const wr_shape *shape,
                    wr_arena *arena, wr_shape *projected)
{
    own_frame own = {frame, hazard->stages[0].origin};
    double size = wr_frame_distance(frame, own.origin, hazard->feature->box.low);
    double error = 0;

    /* Erring outward, so that no route slips between two hazards that share an edge. */
    wr_projection projection = {into_own_frame, &own, wr_max(0.01, 1e-6 * size), WR_FIT_OUTSIDE};
    return wr_project_shape(shape, &projection, arena, projected, &error);
}

/* The polygons are projected in two halves that overlap, so that their union has no seam. */
static bool place_round_shape(wr_hazard *hazard, const wr_frame *frame, wr_geos *geos,
                              wr_arena *arena)
{
    wr_box torn = far_side_of(hazard->stages[0].origin, TORN_DEGREES);
    wr_point hole[] = {
        torn.low, {torn.high.x, torn.low.y}, torn.high, {torn.low.x, torn.high.y}, torn.low};
    wr_shape lost = {&(wr_part){WR_PART_SHELL, hole, WR_COUNT(hole)}, 1};
    wr_shape shape = hazard->feature->shape;
    wr_geometry halves[2];

    for (int i = 0; i < 2; i++) {
        double west = 180 * i - 181;
        wr_geometry ground =
            wr_geos_difference(geos, wr_polygons_between(geos, &shape, west, west + 182),
                               wr_polygons_between(geos, &lost, west - 1, west + 183));
        wr_shape half;

        WR_TRY(wr_geos_to_shape(geos, ground, arena, &half));
        WR_TRY(project(hazard, frame, &half, arena, &half));
        halves[i] = wr_valid_polygons(geos, &half, NULL, 0);
    }

    WR_TRY(wr_replace_polygons(geos, wr_geos_union(geos, NULL, 0), arena, &shape));
    WR_TRY(project(hazard, frame, &shape, arena, &hazard->shape));
    return wr_replace_polygons(geos, wr_geos_union(geos, halves, 2), arena, &hazard->shape);
}

static bool place_shape(wr_hazard *hazard, const wr_frame *frame, wr_arena *arena)
{
    const wr_feature *feature = hazard->feature;
    wr_point origin = hazard->stages[0].origin;
    wr_geos geos;

    if (!frame->is_globe) {
        return wr_shift_shape(&feature->shape, wr_scale(origin, -1), arena, &hazard->shape);
    }
    if (!wr_goes_right_round(feature->box) && !nears_tear(&feature->shape, origin)) {
        return project(hazard, frame, &feature->shape, arena, &hazard->shape);
    }

    wr_geos_open(&geos);
    bool ok = place_round_shape(hazard, frame, &geos, arena);
    wr_geos_close(&geos);
    return ok;
}

static bool index_edges(wr_hazard *hazard, wr_arena *arena)
{
    size_t most = wr_shape_count_points(&hazard->shape);
    wr_edge *edges = wr_arena_allocate(arena, most, sizeof *edges);
    wr_box *boxes = wr_allocate(most, sizeof *boxes);
    size_t count = 0;

    for (size_t i = 0; edges && boxes && i < hazard->shape.count; i++) {
        const wr_part *part = &hazard->shape.parts[i];
        size_t step = part->count > 1 ? 1 : 0;

        for (size_t j = step; j < part->count; j++) {
            edges[count] = (wr_edge){part->points[j - step], part->points[j], wr_is_ring(part)};
            boxes[count++] = wr_box_around(&part->points[j - step], step + 1);
            hazard->extent = wr_max(
                hazard->extent, wr_max(wr_norm(part->points[j - step]), wr_norm(part->points[j])));
        }
    }

    hazard->edges = edges;
    hazard->edge_count = count;
    hazard->tree = count > 0 ? wr_box_tree_build(boxes, count, arena) : NULL;
    free(boxes);
    return hazard->tree != NULL || most == 0;
}

bool wr_prepare_core(wr_hazard *hazard, const wr_frame *frame, wr_point start, wr_arena *arena,
                     wr_error *error)
{
    const double diameter = 2 * WR_MEAN_RADIUS;
    wr_point middle = wr_middle_of(hazard->feature, frame);
    bool would_tear = frame->is_globe && nears_tear(&hazard->feature->shape, middle);

    WR_TRY(wr_stand_at(hazard, frame, would_tear ? start : middle, arena, error));
    if (wr_shape_count_points(&hazard->feature->shape) > 1) {
        WR_TRY_MEMORY(place_shape(hazard, frame, arena), error);
        WR_TRY_MEMORY(index_edges(hazard, arena), error);
    }
    if (frame->is_globe) {
        hazard->extent = diameter * atan(hazard->extent / diameter);
    }
    return true;
}

static bool accepts(const wr_feature *feature)
{
    return wr_shape_count_points(&feature->shape) > 1 && !feature->values[WR_HAZARD_TIMES].given;
}

static bool prepare(wr_hazard *hazard, const wr_frame *frame, wr_point start, wr_arena *arena,
                    wr_error *error)
{
    WR_TRY(wr_prepare_core(hazard, frame, start, arena, error));
    if (!wr_has_edges(hazard)) {
        hazard->kind = WR_DISC_KIND; /* the projection has left nothing but its origin */
    }
    return true;
}

/* Large shapes would take GEOS too long for one task of a search. Dropping the points that lie
 * within `step` of the last one kept moves the line by no more than that. */
static wr_geometry thinned_line(wr_geos *geos, const wr_part *part, double step)
{
    wr_point *points = wr_arena_allocate(&geos->scratch, part->count, sizeof *points);
    size_t count = 0;

    for (size_t i = 0; points && i < part->count; i++) {
        if (i == 0 || wr_distance(points[count - 1], part->points[i]) > step ||
            (i + 1 == part->count && count > 1)) {
            points[count++] = part->points[i];
        }
    }
    return points ? wr_geos_line(geos, points, count) : NULL;
}

/* Holes are left out, as no detour goes round one. */
static bool outline(const wr_hazard *hazard, double radius, int sides, wr_arena *arena,
                    wr_shape *rings)
{
    double step =
        hazard->edge_count > OUTLINE_POINTS ? 2 * M_PI * hazard->extent / OUTLINE_POINTS : 0;
    wr_geometry *lines = wr_arena_allocate(arena, hazard->shape.count, sizeof(wr_geometry));
    size_t count = 0;
    wr_geos geos;

    WR_TRY(lines);
    wr_geos_open(&geos);
    for (size_t i = 0; i < hazard->shape.count; i++) {
        if (hazard->shape.parts[i].kind != WR_PART_HOLE) {
            lines[count++] = thinned_line(&geos, &hazard->shape.parts[i], step);
        }
    }

    wr_geometry all = wr_geos_union(&geos, lines, count);
    wr_geometry widened = wr_geos_buffer(&geos, all, radius + step / 2, abs(sides) / 4);
    bool ok = wr_geos_to_shape(&geos, widened, arena, rings);

    wr_geos_close(&geos);
    return ok;
}

const wr_hazard_kind wr_shape_kind = {
    .accepts = accepts,
    .prepare = prepare,
    .outline = outline,
    .outline_work = 1500,
};
