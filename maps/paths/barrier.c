#include "maps/paths/barrier.h"

/* The closest pair of points on a segment and on a shape's outline. */
typedef struct approach {
    wr_point on_segment;
    wr_point on_shape;
    double distance;
} approach;

/* The fraction of the way from a to b at which it crosses the edge from c to d, or infinity. */
static double crossing(wr_point a, wr_point b, wr_point c, wr_point d)
{
    double on_segment = wr_crossing(a, b, c, d);
    double on_edge = wr_crossing(c, d, a, b);
    bool meets = on_segment >= 0 && on_segment <= 1 && on_edge >= -1e-9 && on_edge <= 1 + 1e-9;

    return meets ? on_segment : INFINITY;
}

static void consider(approach *best, wr_point on_segment, wr_point on_shape)
{
    double distance = wr_distance(on_segment, on_shape);

    if (distance < best->distance) {
        *best = (approach){on_segment, on_shape, distance};
    }
}

static approach closest_approach(const wr_shape *shape, wr_point a, wr_point b)
{
    approach best = {a, a, INFINITY};

    for (size_t i = 0; i < shape->count; i++) {
        const wr_part *part = &shape->parts[i];

        for (size_t j = 0; j < part->count; j++) {
            wr_point c = part->points[j];
            wr_point d = part->points[j + 1 < part->count ? j + 1 : j];
            double fraction = crossing(a, b, c, d);

            if (fraction < INFINITY) {
                consider(&best, wr_between(a, b, fraction), wr_between(a, b, fraction));
            }
            consider(&best, wr_nearest_on_segment(c, a, b), c);
            consider(&best, a, wr_nearest_on_segment(a, c, d));
            consider(&best, b, wr_nearest_on_segment(b, c, d));
        }
    }
    return best;
}

static double next_crossing(const wr_shape *shape, wr_point a, wr_point b, double after)
{
    double next = 1;

    for (size_t i = 0; i < shape->count; i++) {
        for (size_t j = 1; j < shape->parts[i].count; j++) {
            const wr_point *ends = &shape->parts[i].points[j - 1];
            double fraction = crossing(a, b, ends[0], ends[1]);

            next = fraction > after ? wr_min(fraction, next) : next;
        }
    }
    return next;
}

static bool is_deep_inside(const wr_map *map, const wr_barrier *barrier, wr_point p)
{
    bool is_area = barrier->feature->role == WR_ROLE_AREA;

    return wr_shape_encloses(&barrier->shape, p) != is_area &&
           closest_approach(&barrier->shape, p, p).distance >
               (barrier->error + map->touch) * wr_chart_stretch(&map->chart, p);
}

/* How far along the segment it enters the barrier, as a fraction; infinity if it never does. */
static double entry_fraction(const wr_map *map, const wr_barrier *barrier, wr_point a, wr_point b)
{
    /* Between two crossings of the outline, the segment is all inside or all outside. */
    double from = 0;
    while (from < 1) {
        double to = next_crossing(&barrier->shape, a, b, from);

        if (is_deep_inside(map, barrier, wr_between(a, b, (from + to) / 2)) ||
            (to == 1 && is_deep_inside(map, barrier, b))) {
            return from;
        }
        from = to;
    }
    if (barrier->reach == 0) {
        return INFINITY;
    }

    approach near = closest_approach(&barrier->shape, a, b);
    double metres =
        wr_frame_distance(&map->chart.frame, wr_chart_place(&map->chart, near.on_segment),
                          wr_chart_place(&map->chart, near.on_shape));
    if (metres >= barrier->reach - barrier->error - map->touch) {
        return INFINITY;
    }
    return wr_max(wr_distance(a, near.on_segment) / wr_distance(a, b), 0);
}

const wr_barrier *wr_first_barrier_entered(const wr_map *map, wr_point a, wr_point b,
                                           wr_point *entry)
{
    wr_box box = wr_box_with((wr_box){a, a}, b);
    double stretch = wr_stretch_between(&map->chart, a, b);
    const wr_barrier *first = NULL;
    double earliest = INFINITY;

    for (size_t i = 0; i < map->barriers.count; i++) {
        const wr_barrier *barrier = &map->barriers.items[i];

        if (barrier->feature->role == WR_ROLE_AREA ||
            wr_boxes_meet(wr_box_widened(box, 2 * stretch * barrier->reach), barrier->box)) {
            double fraction = entry_fraction(map, barrier, a, b);

            if (fraction < earliest) {
                earliest = fraction;
                first = barrier;
            }
        }
    }
    if (first && entry) {
        *entry = wr_between(a, b, earliest);
    }
    return first;
}

const wr_barrier *wr_nearest_barrier(const wr_map *map, wr_point p, const wr_barrier *except,
                                     double *metres)
{
    const wr_barrier *nearest = NULL;

    *metres = INFINITY;
    for (size_t i = 0; i < map->barriers.count; i++) {
        const wr_barrier *barrier = &map->barriers.items[i];
        wr_point on_shape = closest_approach(&barrier->shape, p, p).on_shape;
        double distance = wr_chart_distance(&map->chart, p, on_shape) - barrier->reach;

        if (barrier != except && distance < *metres) {
            *metres = distance;
            nearest = barrier;
        }
    }
    return nearest;
}

const wr_feature *wr_feature_at(const wr_map *map, const wr_barrier *barrier, wr_point p)
{
    const wr_scenario *scenario = map->scenario;
    const wr_feature *nearest = barrier ? barrier->feature : NULL;
    wr_point place = wr_chart_place(&map->chart, p);
    double least = INFINITY;

    if (!nearest || nearest->role != WR_ROLE_AREA) {
        return nearest;
    }
    for (const wr_feature *area = NULL; wr_next_in_role(scenario, WR_ROLE_AREA, &area);) {
        double turns =
            scenario->frame.is_globe ? wr_turns_toward(place.x, wr_box_centre(area->box).x) : 0;
        wr_point near = {place.x + turns, place.y};
        double distance = closest_approach(&area->shape, near, near).distance;

        nearest = distance < least ? area : nearest;
        least = wr_min(distance, least);
    }
    return nearest;
}
