#include "maps/paths/navigator.h"

#include "maps/paths/barrier.h"
#include "maps/paths/turning.h"

/* In turn radii. The waypoints of an arc lie a little outside it. */
#define EASING_MARGIN 0.05

enum {
    MOST_LEG_HALVINGS = 10,
    BLOCKAGE_BISECTIONS = 48,
};

bool wr_navigator_init(wr_navigator *navigator, const wr_map *map)
{
    *navigator =
        (wr_navigator){.map = map, .finder = wr_pathfinder_create(&map->mesh, &map->chart)};
    return navigator->finder != NULL;
}

void wr_navigator_release(wr_navigator *navigator)
{
    wr_pathfinder_free(navigator->finder);
    free(navigator->path.items);
    free(navigator->triangles.items);
    free(navigator->spare.items);
    free(navigator->places.items);
    *navigator = (wr_navigator){0};
}

bool wr_set_path(wr_navigator *navigator, wr_points *path, const wr_point *points, size_t count)
{
    path->count = 0;
    wr_had_memory(navigator, wr_append_points(path, points, count));
    return !navigator->out_of_memory;
}

/* With no barriers, all within the window is free and in sight, and the mesh is not needed. */
static bool is_in_open_window(const wr_map *map, wr_point point)
{
    return map->barriers.count == 0 && wr_distance(point, map->chart.centre) < map->radius;
}

bool wr_is_free(wr_navigator *navigator, wr_point point)
{
    if (is_in_open_window(navigator->map, point)) {
        return true;
    }
    wr_had_memory(navigator,
                  wr_find_triangles(&navigator->map->mesh, point, &navigator->triangles));
    return navigator->triangles.count > 0;
}

static bool find(wr_navigator *navigator, const wr_path_query *query)
{
    if (is_in_open_window(navigator->map, query->from) &&
        is_in_open_window(navigator->map, query->to)) {
        return wr_set_path(navigator, &navigator->path, (wr_point[]){query->from, query->to}, 2);
    }

    wr_path_outcome outcome = wr_find_path(navigator->finder, query, &navigator->path);

    navigator->out_of_memory |= outcome == WR_PATH_OUT_OF_MEMORY;
    return outcome == WR_PATH_FOUND;
}

bool wr_navigate(wr_navigator *navigator, wr_point from, wr_point to, double longest)
{
    const wr_map *map = navigator->map;
    double tolerance = map->slack * wr_stretch_between(&map->chart, from, to);

    return find(navigator, &(wr_path_query){from, to, tolerance, longest});
}

bool wr_is_in_sight(wr_navigator *navigator, wr_point from, wr_point to, double tolerance)
{
    const wr_map *map = navigator->map;
    double direct = wr_chart_distance(&map->chart, from, to);

    tolerance *= wr_stretch_between(&map->chart, from, to);
    double longest = direct * (1 + 1e-11) + 4 * tolerance;
    WR_TRY(find(navigator, &(wr_path_query){from, to, tolerance, longest}));
    for (size_t i = 1; i + 1 < navigator->path.count; i++) {
        if (wr_distance_to_segment(navigator->path.items[i], from, to) > tolerance) {
            return false;
        }
    }
    return true;
}

static bool round_in_the_open(wr_navigator *navigator, const wr_points *path, wr_points *flown)
{
    const wr_map *map = navigator->map;

    if (map->scenario->vehicle.turn_radius == 0 || wr_turns_gently(map, path)) {
        return wr_set_path(navigator, flown, path->items, path->count);
    }

    wr_rounding rounding = wr_round_turns(map, path, flown, &navigator->rounding_effort);
    WR_TRY(wr_had_memory(navigator, rounding != WR_ROUNDING_OUT_OF_MEMORY));
    WR_TRY(rounding != WR_TOO_TIGHT);
    for (size_t i = 1; map->barriers.count > 0 && i < flown->count; i++) {
        WR_TRY(wr_is_in_sight(navigator, flown->items[i - 1], flown->items[i], map->least_gap));
    }
    return true;
}

/* An arc swings wide of its corner, and so into any wall that the corner lies against. Such a
 * corner is drawn in until the arc lies between its legs. Returns whether any was. */
static bool ease_corners(wr_navigator *navigator, wr_points *path)
{
    const wr_map *map = navigator->map;
    double radius = wr_turn_radius_on_chart(map, path);
    bool has_eased = false;

    for (wr_point *p = path->items + 1; p + 1 < path->items + path->count; p++) {
        wr_point back = wr_direction(wr_subtract(p[-1], p[0]));
        wr_point ahead = wr_direction(wr_subtract(p[1], p[0]));
        wr_point inward = wr_direction(wr_add(back, ahead));
        double depth = radius * (2 / wr_max(wr_distance(back, ahead), 0.5) - 1 + EASING_MARGIN);
        wr_point eased = wr_add(*p, wr_scale(inward, depth));

        if (!wr_is_a_station(map, *p) &&
            !wr_is_free(navigator, wr_subtract(*p, wr_scale(inward, depth))) &&
            wr_is_free(navigator, eased)) {
            *p = eased;
            has_eased = true;
        }
    }
    return has_eased;
}

bool wr_fly_path(wr_navigator *navigator, const wr_points *path, wr_points *flown)
{
    wr_points *eased = &navigator->spare;

    if (round_in_the_open(navigator, path, flown)) {
        return true;
    }
    WR_TRY(navigator->map->barriers.count > 0);
    WR_TRY(wr_set_path(navigator, eased, path->items, path->count));
    WR_TRY(ease_corners(navigator, eased));
    return round_in_the_open(navigator, eased, flown);
}

/* A geodesic as points on the chart, close enough together for straight lines to stand for it. */
typedef struct traced_leg {
    const wr_chart *chart;
    wr_point from;
    wr_point to;
    wr_point offset;
    size_t pieces;
} traced_leg;

static traced_leg trace_leg(const wr_map *map, wr_point from, wr_point to)
{
    wr_point offset = wr_frame_offset(&map->chart.frame, from, to);
    double pieces = sqrt(2 * wr_chart_bow(&map->chart, wr_norm(offset)) / map->touch);

    return (traced_leg){&map->chart, from, to, offset, 1 + (size_t)pieces};
}

static wr_point traced_point(const traced_leg *leg, size_t index)
{
    if (index == 0 || index == leg->pieces) {
        return wr_chart_point(leg->chart, index == 0 ? leg->from : leg->to);
    }

    wr_point offset = wr_scale(leg->offset, (double)index / (double)leg->pieces);
    return wr_chart_point(leg->chart, wr_frame_move(&leg->chart->frame, leg->from, offset));
}

static bool is_geodesic_open(wr_navigator *navigator, wr_point from, wr_point to)
{
    const wr_map *map = navigator->map;
    traced_leg leg = trace_leg(map, from, to);
    wr_point a = traced_point(&leg, 0);

    for (size_t i = 1; leg.pieces > 1 && i <= leg.pieces; i++) {
        wr_point b = traced_point(&leg, i);

        WR_TRY(wr_is_in_sight(navigator, a, b, map->touch));
        a = b;
    }
    return true;
}

static bool append_leg(wr_navigator *navigator, wr_point a, wr_point b, int halvings,
                       wr_points *places)
{
    const wr_map *map = navigator->map;
    wr_point to = wr_map_place(map, b);
    bool may_split =
        map->chart.frame.is_globe && map->barriers.count > 0 && halvings < MOST_LEG_HALVINGS;

    if (!may_split || is_geodesic_open(navigator, wr_chart_place(&map->chart, a), to)) {
        return wr_push(places, to);
    }

    wr_point middle = wr_between(a, b, 0.5);
    WR_TRY(append_leg(navigator, a, middle, halvings + 1, places));
    return append_leg(navigator, middle, b, halvings + 1, places);
}

bool wr_append_places(wr_navigator *navigator, const wr_point *path, size_t count,
                      wr_points *places)
{
    WR_TRY(wr_had_memory(navigator, wr_push(places, wr_map_place(navigator->map, path[0]))));
    for (size_t i = 1; i < count; i++) {
        WR_TRY(wr_had_memory(navigator, append_leg(navigator, path[i - 1], path[i], 0, places)));
    }
    return true;
}

static wr_blockage blockage_at(const wr_map *map, wr_point p)
{
    double metres = 0;

    if (wr_distance(p, map->chart.centre) >= map->radius) {
        return (wr_blockage){.is_blocked = true};
    }

    const wr_barrier *nearest = wr_nearest_barrier(map, p, NULL, &metres);
    const wr_barrier *other = wr_nearest_barrier(map, p, nearest, &metres);
    return (wr_blockage){true, wr_feature_at(map, nearest, p),
                         metres <= 4 * map->slack ? wr_feature_at(map, other, p) : NULL, true};
}

static wr_blockage check_piece(wr_navigator *navigator, wr_point a, wr_point b)
{
    const wr_map *map = navigator->map;

    if (wr_is_in_sight(navigator, a, b, map->least_gap)) {
        return (wr_blockage){0};
    }

    wr_point entry = a;
    const wr_barrier *entered = wr_first_barrier_entered(map, a, b, &entry);
    if (entered) {
        return (wr_blockage){.is_blocked = true, .feature = wr_feature_at(map, entered, entry)};
    }
    if (wr_is_in_sight(navigator, a, b, map->slack)) {
        return (wr_blockage){0};
    }

    /* It enters no single obstacle, so it meets a gap of no width. Find where. */
    wr_point open = a;
    for (int i = 0; i < BLOCKAGE_BISECTIONS; i++) {
        wr_point middle = wr_between(open, b, 0.5);

        *(wr_is_in_sight(navigator, a, middle, map->slack) ? &open : &b) = middle;
    }
    return blockage_at(map, open);
}

/* Two open legs may still meet at the very point where obstacles touch, one on each side. */
static bool can_turn(wr_navigator *navigator, wr_point before, wr_point at, wr_point after)
{
    const wr_map *map = navigator->map;
    double step = 100 * map->slack;
    wr_point a = wr_between(at, before, wr_min(step / wr_distance(at, before), 0.5));
    wr_point b = wr_between(at, after, wr_min(step / wr_distance(at, after), 0.5));

    return wr_navigate(navigator, a, b, 2.1 * step);
}

wr_blockage wr_check_route(wr_navigator *navigator, const wr_point *places, size_t count)
{
    const wr_map *map = navigator->map;
    wr_point at = wr_chart_point(&map->chart, places[0]);
    wr_point before = at;

    for (size_t i = 1; map->barriers.count > 0 && i < count; i++) {
        traced_leg leg = trace_leg(map, places[i - 1], places[i]);

        for (size_t piece = 1; piece <= leg.pieces; piece++) {
            wr_point next = traced_point(&leg, piece);
            wr_blockage blockage = check_piece(navigator, at, next);

            if (blockage.is_blocked) {
                return blockage;
            }
            if (i > 1 && piece == 1 && !can_turn(navigator, before, at, next)) {
                return blockage_at(map, at);
            }
            before = at;
            at = next;
        }
    }
    return (wr_blockage){0};
}
