#include "maps/load/coordinates/edges.h"

#include "maps/geometry/longitudes.h"
#include "maps/geometry/repair.h"

/* A test at the midpoint would miss a longer piece that bends both ways. */
#define LONGEST_PIECE_DEGREES 0.25

/* A longer edge winds round the world, and crosses its neighbours without end. */
#define LONGEST_EDGE_DEGREES 800

/* Two edges that each stray this far leave no gap that counts as open. */
#define FINEST_M 0.005
#define NEGLIGIBLE_BEND_M 0.0005

enum {
    MOST_HALVINGS = 32 /* an edge through a pole never looks straight */
};

/* A position in the file's system, and as a place. */
typedef struct position {
    wr_point given;
    wr_point place;
} position;

typedef struct tracer {
    wr_edge_tracing *tracing;
    double outside; /* 1 if left of the edge as given, -1 if right, and 0 for a line */
    double tolerance_m;
    wr_points points;
    double degrees; /* that the current edge has covered */
    bool is_too_long;
} tracer;

static wr_point beside(wr_point place, wr_point neighbour)
{
    return (wr_point){place.x + wr_turns_toward(place.x, neighbour.x), place.y};
}

/* An edge right round the world has its ends together too, but is 360 units long at least. */
static bool is_short(position a, position b)
{
    return wr_distance(a.place, b.place) < 0.002 && wr_distance(a.given, b.given) < 350;
}

bool wr_has_edges_to_trace(const wr_shape *given, const wr_shape *places)
{
    for (size_t i = 0; i < given->count; i++) {
        const wr_point *from = given->parts[i].points;
        const wr_point *to = places->parts[i].points;

        for (size_t j = 1; j < given->parts[i].count; j++) {
            if (!is_short((position){from[j - 1], to[j - 1]}, (position){from[j], to[j]})) {
                return true;
            }
        }
    }
    return false;
}

static bool transform(const tracer *t, position *p)
{
    wr_error ignored;

    p->place = p->given;
    return wr_transform(t->tracing->transformer, &p->place, &ignored);
}

static bool append(tracer *t, wr_point place)
{
    wr_point last = t->points.items[t->points.count - 1];

    place = beside(place, last);
    t->degrees += wr_distance(last, place);
    WR_TRY(t->degrees <= LONGEST_EDGE_DEGREES);
    return wr_push(&t->points, place);
}

/* Whether a piece that bulges to this side of its chord leaves some of its polygon uncovered. A
 * system may be a mirror image of the map, so a point on the outside is transformed to see. */
static bool bulges_out(const tracer *t, position a, position b, position middle, wr_point bulge)
{
    wr_point left = wr_left_of(wr_subtract(b.given, a.given));
    position probe = {.given = wr_add(middle.given, wr_scale(left, 1e-3 * t->outside))};
    wr_point along = wr_subtract(b.place, a.place);

    if (t->outside == 0 || !transform(t, &probe)) {
        return false;
    }

    wr_point outward = wr_subtract(beside(probe.place, middle.place), middle.place);
    return wr_cross(along, outward) * wr_cross(along, bulge) > 0;
}

/* Appends the edge without its first position. *bend_m is how far it lies from its chord. */
static bool trace_edge(tracer *t, position a, position b, int halvings, double *bend_m)
{
    position middle = {.given = wr_scale(wr_add(a.given, b.given), 0.5)};

    *bend_m = 0;
    b.place = beside(b.place, a.place);
    if (halvings == MOST_HALVINGS || is_short(a, b)) {
        return append(t, b.place);
    }
    if (!transform(t, &middle)) {
        t->tracing->has_strayed = true;
        return append(t, b.place);
    }
    t->is_too_long = t->tracing->most_added == 0;
    WR_TRY(!t->is_too_long);
    t->tracing->most_added--;

    middle.place = beside(middle.place, a.place);
    b.place = beside(b.place, middle.place);

    wr_point bulge =
        wr_subtract(middle.place, wr_nearest_on_segment(middle.place, a.place, b.place));
    double degrees = wr_distance(a.place, middle.place) + wr_distance(middle.place, b.place);
    *bend_m = WR_METRES_PER_DEGREE *
              hypot(bulge.x * cos(middle.place.y * WR_RADIANS_PER_DEGREE), bulge.y);

    if (degrees <= LONGEST_PIECE_DEGREES && *bend_m <= t->tolerance_m) {
        /* The tangents at the ends of a shallow arc meet twice as far from its chord as it is. */
        if (*bend_m > NEGLIGIBLE_BEND_M && bulges_out(t, a, b, middle, bulge)) {
            wr_point corner = wr_add(middle.place, bulge);

            WR_TRY(append(t, (wr_point){corner.x, wr_clamp(corner.y, -90, 90)}));
        }
        return append(t, b.place);
    }

    size_t count = t->points.count;
    double halves[2];
    WR_TRY(trace_edge(t, a, middle, halvings + 1, &halves[0]));
    WR_TRY(trace_edge(t, middle, b, halvings + 1, &halves[1]));

    /* An edge that proves straight needs none of those positions. */
    *bend_m += wr_max(halves[0], halves[1]);
    if (*bend_m <= NEGLIGIBLE_BEND_M) {
        t->points.items[count] = t->points.items[t->points.count - 1];
        t->points.count = count + 1;
    }
    return true;
}

static double tolerance_for(const wr_edge_tracing *tracing, wr_point a, wr_point b)
{
    wr_frame globe = {.is_globe = true};
    wr_vector3 from = wr_frame_position(&globe, a);
    double distance = wr_chord(from, wr_frame_position(&globe, tracing->start)) -
                      2 * wr_chord(from, wr_frame_position(&globe, b));

    return wr_max(FINEST_M, tracing->share * wr_max(tracing->trip_m, distance));
}

/* The result's longitudes do not jump. */
static bool trace_part(tracer *t, const wr_part *given, wr_arena *arena, wr_part *part)
{
    bool inside_is_left = (wr_ring_area(given) > 0) == (given->kind == WR_PART_SHELL);
    double bend_m = 0;

    t->outside = !wr_is_ring(given) ? 0 : inside_is_left ? -1 : 1;
    t->points.count = 0;
    WR_TRY(wr_push(&t->points, part->points[0]));

    for (size_t i = 1; i < given->count; i++) {
        position a = {given->points[i - 1], part->points[i - 1]};
        position b = {given->points[i], part->points[i]};

        t->degrees = 0;
        if (t->tracing->transformer) {
            t->tolerance_m = tolerance_for(t->tracing, a.place, b.place);
            WR_TRY(trace_edge(t, a, b, 0, &bend_m));
        } else {
            WR_TRY(append(t, b.place));
        }
    }

    /* Turns that were added and taken away again may have left their rounding. */
    wr_point *end = &t->points.items[t->points.count - 1];
    *end = beside(part->points[part->count - 1], *end);

    part->count = t->points.count;
    part->points = wr_arena_copy(arena, t->points.items, t->points.count, sizeof(wr_point));
    return part->points != NULL;
}

static wr_geometry ground_in(const tracer *t, wr_geos *geos, const wr_part *given,
                             const wr_part *ring)
{
    const wr_transformer *transformer = t->tracing->transformer;

    if (!transformer) {
        double latitude = wr_box_centre(wr_part_box(ring)).y;

        return wr_ground_in_ring(geos, ring, copysign(90, latitude));
    }

    wr_shape outline = {(wr_part *)given, 1};
    wr_point middle = wr_box_centre(wr_shape_box(&outline));
    wr_point north = wr_transform_back(transformer, (wr_point){0, 90});
    wr_point south = wr_transform_back(transformer, (wr_point){0, -90});
    bool holds_north = wr_shape_encloses(&outline, north);
    bool holds_south = wr_shape_encloses(&outline, south);

    /* A pole on the ring itself may count as outside it. */
    bool is_northern = holds_north != holds_south
                           ? holds_north
                           : wr_distance(middle, north) < wr_distance(middle, south);
    wr_geometry ground = wr_ground_in_ring(geos, ring, is_northern ? 90 : -90);

    if (holds_north && holds_south && !wr_goes_right_round(wr_part_box(ring))) {
        return wr_geos_difference(geos, wr_geos_box(geos, (wr_box){{-180, -90}, {180, 90}}),
                                  ground);
    }
    return ground;
}

static bool wraps(const wr_shape *shape)
{
    wr_box box = wr_shape_box(shape);

    return box.low.x < -180 || box.high.x > 180 || box.high.x - box.low.x > 180;
}

/* Each ring may have come out on a turn of its own, so they meet only as ground. */
static wr_geometry join_rings(const tracer *t, wr_geos *geos, const wr_shape *given,
                              const wr_shape *traced)
{
    wr_geometry *polygons = wr_arena_allocate(&geos->scratch, given->count, sizeof(wr_geometry));
    size_t count = 0;

    if (!polygons) {
        return NULL;
    }
    for (size_t i = 0; i < given->count; i++) {
        const wr_part *ring = &traced->parts[i];
        wr_geometry ground = wr_is_ring(ring) ? ground_in(t, geos, &given->parts[i], ring) : NULL;

        if (ring->kind == WR_PART_SHELL) {
            polygons[count++] = ground;
        } else if (ring->kind == WR_PART_HOLE && count > 0) {
            polygons[count - 1] = wr_geos_difference(geos, polygons[count - 1], ground);
        }
    }
    return wr_geos_union(geos, polygons, count);
}

static bool trace_parts(tracer *t, const wr_shape *given, wr_arena *arena, wr_shape *places)
{
    for (size_t i = 0; i < given->count; i++) {
        WR_TRY(trace_part(t, &given->parts[i], arena, &places->parts[i]));
    }
    return true;
}

bool wr_trace_edges(wr_edge_tracing *tracing, wr_geos *geos, const wr_shape *given, wr_arena *arena,
                    wr_shape *places, wr_error *error)
{
    tracer t = {.tracing = tracing};
    bool ok = trace_parts(&t, given, arena, places);

    free(t.points.items);
    if (t.degrees > LONGEST_EDGE_DEGREES) {
        return wr_reject(error, "an edge runs round the world again and again in its coordinate "
                                "system; check its coordinates and its crs");
    }
    if (t.is_too_long) {
        return wr_reject(error, "following its edges in their own coordinate system takes more "
                                "than the limit of positions; clip the file with ogr2ogr -clipsrc");
    }
    WR_TRY_MEMORY(ok, error);

    bool is_wrapped = wraps(places);
    if (wr_shape_count_parts(places, WR_PART_SHELL) > 0) {
        wr_geometry polygons = is_wrapped ? join_rings(&t, geos, given, places)
                                          : wr_valid_polygons(geos, places, NULL, 0);

        WR_TRY_GEOS(wr_replace_polygons(geos, polygons, arena, places), geos, error);
    }
    if (is_wrapped) {
        WR_TRY_GEOS(wr_gather_parts(geos, arena, places), geos, error);
    }
    return true;
}
