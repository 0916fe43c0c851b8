#include "maps/geometry/longitudes.h"

#include "maps/geometry/repair.h"

#include <string.h>

enum {
    MOST_TURNS = 4
};

static bool append_between(wr_geos *geos, const wr_shape *shape, double west, double east,
                           wr_parts *parts)
{
    wr_arena *arena = &geos->scratch;
    wr_box box = wr_shape_box(shape);
    wr_geometry window = wr_geos_box(geos, (wr_box){{west, -90}, {east, 90}});

    for (int turns = -MOST_TURNS; turns <= MOST_TURNS; turns++) {
        wr_point offset = {360.0 * turns, 0};
        wr_shape moved = {0};

        if (box.low.x + offset.x < east && box.high.x + offset.x > west) {
            WR_TRY(wr_shift_shape(shape, offset, arena, &moved));

            wr_geometry whole = wr_valid_polygons(geos, &moved, NULL, 0);
            wr_geometry within = wr_geos_intersection(geos, whole, window);
            WR_TRY(wr_geos_append_polygons(geos, within, arena, parts));
        }
    }
    return true;
}

wr_geometry wr_polygons_between(wr_geos *geos, const wr_shape *shape, double west, double east)
{
    wr_parts parts = {0};
    bool ok = append_between(geos, shape, west, east, &parts);
    wr_shape pieces = {parts.items, parts.count};
    wr_geometry all = ok ? wr_valid_polygons(geos, &pieces, NULL, 0) : NULL;
    free(parts.items);
    return all;
}

wr_geometry wr_ground_in_ring(wr_geos *geos, const wr_part *ring, double pole)
{
    const wr_point *points = ring->points;
    size_t last = ring->count - 1;
    double turn = wr_turns_toward(points[0].x, points[last].x);
    size_t nearest = 0;

    if (turn == 0) {
        wr_part shell = {WR_PART_SHELL, ring->points, ring->count};

        return wr_polygons_between(geos, &(wr_shape){&shell, 1}, -180, 180);
    }

    /* From the position nearest the pole, a cut to the pole cannot cross the ring. */
    for (size_t i = 1; i < last; i++) {
        nearest = points[i].y * pole > points[nearest].y * pole ? i : nearest;
    }

    /* On a grid that a turn keeps to, the two sides of the cut meet exactly. */
    wr_point cut = {ldexp(round(ldexp(points[nearest].x, 40)), -40), points[nearest].y};
    wr_point *outline = wr_arena_allocate(&geos->scratch, last + 4, sizeof *outline);
    if (!outline) {
        return NULL;
    }
    for (size_t i = nearest + 1; i < nearest + last; i++) {
        outline[i - nearest] = i < last ? points[i] : wr_add(points[i - last], (wr_point){turn, 0});
    }
    outline[last] = (wr_point){cut.x + turn, cut.y};
    outline[last + 1] = (wr_point){cut.x + turn, pole};
    outline[last + 2] = (wr_point){cut.x, pole};
    outline[last + 3] = outline[0] = cut;

    wr_part shell = {WR_PART_SHELL, outline, last + 4};
    return wr_polygons_between(geos, &(wr_shape){&shell, 1}, -180, 180);
}

bool wr_replace_polygons(wr_geos *geos, wr_geometry polygons, wr_arena *arena, wr_shape *shape)
{
    wr_shape rings;

    WR_TRY(wr_geos_to_shape(geos, polygons, arena, &rings));
    wr_part *parts = wr_arena_allocate(arena, rings.count + shape->count, sizeof *parts);
    size_t count = rings.count;

    WR_TRY(parts);
    memcpy(parts, rings.parts, count * sizeof *parts);
    for (size_t i = 0; i < shape->count; i++) {
        if (!wr_is_ring(&shape->parts[i])) {
            parts[count++] = shape->parts[i];
        }
    }
    *shape = (wr_shape){parts, count};
    return true;
}

/* The middle of the widest range of longitudes that no part touches, or NaN if there is none. */
static bool find_gap(const wr_shape *shape, double *gap)
{
    wr_ranked *wests = wr_allocate(shape->count, sizeof *wests);
    double reached = -INFINITY;
    double widest = 1e-6;

    WR_TRY(wests);
    for (size_t i = 0; i < shape->count; i++) {
        wests[i] = (wr_ranked){remainder(wr_part_box(&shape->parts[i]).low.x, 360), i};
    }
    wr_sort_ranked(wests, shape->count);

    /* The first lap finds how far the last parts reach into the second. */
    *gap = NAN;
    for (int lap = 0; lap < 2; lap++) {
        for (size_t i = 0; i < shape->count; i++) {
            wr_box box = wr_part_box(&shape->parts[wests[i].index]);
            double west = wests[i].key + 360 * lap;

            if (lap == 1 && west - reached > widest) {
                widest = west - reached;
                *gap = west - widest / 2;
            }
            reached = wr_max(reached, west + box.high.x - box.low.x);
        }
    }
    free(wests);
    return true;
}

bool wr_gather_parts(wr_geos *geos, wr_arena *arena, wr_shape *shape)
{
    wr_box box = wr_shape_box(shape);
    bool has_polygons = wr_shape_count_parts(shape, WR_PART_SHELL) > 0;
    double gap = NAN;

    if (box.high.x - box.low.x < 180) {
        return true;
    }
    WR_TRY(find_gap(shape, &gap));
    if (isnan(gap)) {
        if (!has_polygons || (box.low.x >= -180 && box.high.x <= 180)) {
            return true;
        }
        return wr_replace_polygons(geos, wr_polygons_between(geos, shape, -180, 180), arena, shape);
    }

    double middle = remainder(gap + 180, 360);
    bool has_moved = false;
    for (wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        double turns = wr_turns_toward(wr_box_centre(wr_part_box(part)).x, middle);

        for (size_t i = 0; i < part->count; i++) {
            part->points[i].x += turns;
        }
        has_moved |= turns != 0;
    }
    if (!has_polygons || !has_moved) {
        return true;
    }
    return wr_replace_polygons(geos, wr_valid_polygons(geos, shape, NULL, 0), arena, shape);
}
