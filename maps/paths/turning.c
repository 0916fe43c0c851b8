/* Each corner gets a circle of the turn radius that passes through it, and the circles are joined
 * by their tangents, like a tangent path round turn circles. Corners too close together share a
 * circle. */
#include "maps/paths/turning.h"

#include "maps/geometry/arcs.h"

/* In radians. */
#define SLIGHT_ANGLE 1e-3

/* Ten decimals of a degree turn a leg of SLIGHT_ANGLE radii enough to need 15 mm more for an arc.
 */
#define ROUNDING_SLACK_M 0.05

enum {
    MOST_AIMS = 4
};

typedef struct turn_circle {
    size_t first; /* the corners that it stands for */
    size_t last;
    bool is_station;
    double side;    /* 1 for a left turn, -1 for a right, 0 where the vehicle may pivot */
    double bend;    /* the path's whole turn here */
    double heading; /* half-way round, anticlockwise from the chart's x axis */
    int aims;       /* times that the heading was changed to make it fit */

    wr_point centre;
    double arriving; /* the headings of the tangents */
    double leaving;
} turn_circle;

typedef struct tangent_path {
    const wr_point *points;
    double radius;
    WR_LIST(turn_circle) turn_circles;
    bool is_loose;
    bool has_failed;
} tangent_path;

static double bend_at(const wr_point *corner)
{
    return remainder(wr_heading_of(corner[0], corner[1]) - wr_heading_of(corner[-1], corner[0]),
                     2 * M_PI);
}

double wr_turn_radius_on_chart(const wr_map *map, const wr_points *path)
{
    double stretch = 1;

    for (size_t i = 0; i < path->count; i++) {
        stretch = wr_max(stretch, wr_chart_stretch(&map->chart, path->items[i]));
    }
    return map->scenario->vehicle.turn_radius * stretch * sqrt(stretch);
}

bool wr_is_pivot(const wr_map *map, size_t station)
{
    return station + 1 == map->scenario->station_count ||
           map->scenario->stations[station].dwell > 0;
}

static bool make_turn_circles(tangent_path *b, const wr_map *map, const wr_points *path)
{
    turn_circle start = {.is_station = true};
    size_t station = 1;

    if (wr_norm(map->heading) > 0) {
        start.side =
            wr_cross(map->heading, wr_subtract(path->items[1], path->items[0])) < 0 ? -1 : 1;
        start.heading = start.arriving = wr_heading_of((wr_point){0, 0}, map->heading);
        start.aims = MOST_AIMS;
    }

    bool ok = wr_push(&b->turn_circles, start);

    for (size_t i = 1; ok && i < path->count; i++) {
        turn_circle p = {
            .first = i, .last = i, .is_station = wr_is_due_station(map, station, path, i)};

        if (!p.is_station || !wr_is_pivot(map, station)) {
            p.bend = bend_at(&path->items[i]);
            p.side = p.bend < 0 ? -1 : 1;
            p.heading = wr_heading_of(path->items[i - 1], path->items[i]) + p.bend / 2;
        }
        station += p.is_station;
        ok = wr_push(&b->turn_circles, p);
    }
    return ok;
}

/* As far to the inside of the turn as leaves all of its corners within the circle. */
static void place_centre(tangent_path *b, turn_circle *p)
{
    wr_point ahead = wr_toward(p->heading);
    wr_point inward = wr_scale(wr_left_of(ahead), p->side);
    wr_point middle = wr_between(b->points[p->first], b->points[p->last], 0.5);
    double depth = b->radius;

    for (size_t i = p->first; p->last > p->first && i <= p->last; i++) {
        wr_point offset = wr_subtract(b->points[i], middle);
        double room = b->radius * b->radius - pow(wr_dot(offset, ahead), 2);

        depth = wr_min(depth, wr_dot(offset, inward) + sqrt(wr_max(room, 0)));
    }
    p->centre = wr_add(p->last > p->first ? middle : b->points[p->first], wr_scale(inward, depth));
}

static wr_circle circle_of(const tangent_path *b, const turn_circle *p)
{
    return (wr_circle){p->centre, p->side, b->radius};
}

static void remove_turn_circle(tangent_path *b, turn_circle *p)
{
    for (b->turn_circles.count--; p < b->turn_circles.items + b->turn_circles.count; p++) {
        p[0] = p[1];
    }
}

/* Two circles overlap so that no tangent joins them. */
static void make_room(tangent_path *b, turn_circle *p)
{
    wr_point from = b->points[p[0].last];
    wr_point to = b->points[p[1].first];
    turn_circle *turning = p[0].side == 0 ? &p[1] : &p[0];
    bool has_pivot = p[0].side == 0 || p[1].side == 0;

    if (has_pivot && turning->first == turning->last && turning->aims < MOST_AIMS) {
        /* Swing the circle round its corner until the pivot is just outside it. */
        double swing = asin(wr_min(0.999 * wr_distance(from, to) / (2 * b->radius), 1));

        turning->heading =
            wr_heading_of(from, to) + (turning == p ? -swing : swing) * turning->side;
        turning->aims++;
    } else if (!p[0].is_station || !p[1].is_station) {
        bool drop_second =
            p[0].is_station || (!p[1].is_station && fabs(p[1].bend) < fabs(p[0].bend));

        remove_turn_circle(b, &p[drop_second]);
        b->is_loose = true;
    } else if (p[1].side != 0 && p[1].aims++ < 2 * MOST_AIMS) {
        p[1].side = -p[1].side; /* circles that turn the same way always have a tangent */
    } else if (p == b->turn_circles.items && p->side != 0 && p->aims++ == MOST_AIMS) {
        p->side = -p->side;
    } else {
        b->has_failed = true;
    }
}

/* Finds the tangent from a turn circle to the next. False if the tangent path had to be changed
 * instead. */
static bool join(tangent_path *b, turn_circle *p)
{
    double leg = wr_heading_of(b->points[p[0].last], b->points[p[1].first]);
    double heading = 0;

    if (!wr_find_tangent(circle_of(b, &p[0]), circle_of(b, &p[1]), &heading)) {
        make_room(b, p);
        return false;
    }

    bool runs_backward = cos(heading - leg) <= 0;
    if (runs_backward && p[0].side == p[1].side && !p[0].is_station && !p[1].is_station) {
        p[0].heading += p[1].bend / 2;
        p[0].bend += p[1].bend;
        p[0].last = p[1].last;
        remove_turn_circle(b, &p[1]);
        return false;
    }
    p[0].leaving = p[1].arriving = heading;
    return true;
}

/* How far the tangent path turns on a turn circle before its middle, and after; negative the wrong
 * way. */
static void sweeps_of(const turn_circle *p, double sweeps[2])
{
    double half = fabs(p->bend) / 2;

    sweeps[0] = half + remainder(p->side * (p->heading - p->arriving) - half, 2 * M_PI);
    sweeps[1] = half + remainder(p->side * (p->leaving - p->heading) - half, 2 * M_PI);
}

/* False if the tangent path does not lie on the turn circle, and had to be changed. */
static bool lies_on(tangent_path *b, turn_circle *p)
{
    double sweeps[2];

    sweeps_of(p, sweeps);
    if (!p->is_station && sweeps[0] + sweeps[1] <= WR_NO_ANGLE) {
        remove_turn_circle(b, p);
        return false;
    }

    /* If no heading suits a station, the tangent path takes a full turn round it. */
    if (p->is_station && p->side != 0 && wr_min(sweeps[0], sweeps[1]) < -WR_NO_ANGLE &&
        p->aims < MOST_AIMS) {
        p->heading += p->side * (sweeps[1] - sweeps[0]) / 2;
        p->bend = p->side * (sweeps[0] + sweeps[1]);
        p->side = p->bend < 0 ? -1 : 1;
        p->aims++;
        return false;
    }
    return true;
}

/* From the heading in which the vehicle must set off. */
static double first_sweep(const turn_circle *start)
{
    double sweep = remainder(start->side * (start->leaving - start->heading), 2 * M_PI);

    return sweep < -WR_NO_ANGLE ? sweep + 2 * M_PI : sweep;
}

static bool tighten(tangent_path *b)
{
    turn_circle *turn_circles = b->turn_circles.items;
    size_t count = b->turn_circles.count;

    for (size_t i = 0; i < count; i++) {
        place_centre(b, &turn_circles[i]);
    }
    for (size_t i = 0; i + 1 < count; i++) {
        if (!join(b, &turn_circles[i])) {
            return false;
        }
    }
    if (first_sweep(turn_circles) > 1.5 * M_PI && turn_circles->aims++ == MOST_AIMS) {
        turn_circles->side = -turn_circles->side;
        return false;
    }
    for (size_t i = 1; i + 1 < count; i++) {
        if (!lies_on(b, &turn_circles[i])) {
            return false;
        }
    }
    return true;
}

static bool append_turn_circle(const tangent_path *b, const turn_circle *p, wr_points *rounded)
{
    double sweeps[2];

    sweeps_of(p, sweeps);
    if (p->side == 0) {
        return wr_push(rounded, b->points[p->first]);
    }
    if (p == b->turn_circles.items) {
        return wr_push(rounded, b->points[0]) &&
               wr_append_arc(rounded, circle_of(b, p), p->heading, first_sweep(p));
    }
    if (!p->is_station) {
        return wr_append_arc(rounded, circle_of(b, p), p->arriving, sweeps[0] + sweeps[1]);
    }
    return wr_append_arc(rounded, circle_of(b, p), p->arriving, sweeps[0]) &&
           wr_push(rounded, b->points[p->first]) &&
           wr_append_arc(rounded, circle_of(b, p), p->heading, sweeps[1]);
}

wr_rounding wr_round_turns(const wr_map *map, const wr_points *path, wr_points *rounded,
                           uint64_t *effort)
{
    tangent_path b = {.points = path->items, .radius = wr_turn_radius_on_chart(map, path)};
    bool ok = make_turn_circles(&b, map, path);

    /* Each change removes a turn circle or uses up one of its aims, so this ends. */
    while (ok && !b.has_failed && !tighten(&b)) {
        *effort += b.turn_circles.count;
    }
    *effort += 2 * path->count;

    rounded->count = 0;
    for (size_t i = 0; ok && !b.has_failed && i < b.turn_circles.count; i++) {
        ok = append_turn_circle(&b, &b.turn_circles.items[i], rounded);
    }
    free(b.turn_circles.items);

    if (!ok) {
        return WR_ROUNDING_OUT_OF_MEMORY;
    }
    if (b.has_failed) {
        return WR_TOO_TIGHT;
    }
    return b.is_loose ? WR_ROUNDED_LOOSELY : WR_ROUNDED;
}

/* `slack` is the length by which the legs of any run of corners may be too short for their arcs. */
static bool has_room_to_turn(const wr_map *map, const wr_points *path, double largest_turn,
                             double slack)
{
    double radius = map->scenario->vehicle.turn_radius;
    double used = 0; /* of the leg, by the arc at its beginning */
    double lacking = 0;
    size_t station = 1;
    wr_point first_leg = wr_direction(wr_subtract(path->items[1], path->items[0]));

    if (wr_norm(map->heading) > 0 && wr_dot(first_leg, map->heading) < cos(WR_LARGEST_TURN / 2)) {
        return false;
    }

    for (size_t i = 1; i < path->count; i++) {
        bool is_station = wr_is_due_station(map, station, path, i);
        bool pivots = is_station && wr_is_pivot(map, station);
        const wr_point *from = &path->items[i - 1];

        /* Stations in one place make one corner. */
        station += is_station;
        while (is_station && i + 1 < path->count && wr_same_point(from[1], path->items[i + 1]) &&
               wr_is_due_station(map, station, path, i + 1)) {
            pivots |= wr_is_pivot(map, station++);
            i++;
        }

        double length = wr_distance(from[0], from[1]);
        double bend = pivots || i + 1 == path->count || (from == path->items && length == 0)
                          ? 0
                          : fabs(bend_at((wr_point[]){from[0], from[1], path->items[i + 1]} + 1));
        double needed = radius * tan(bend / 2);

        lacking = wr_max(lacking + used + needed - 1.001 * length, 0);
        if (bend > largest_turn || lacking > slack) {
            return false;
        }
        used = needed;
    }
    return true;
}

bool wr_turns_gently(const wr_map *map, const wr_points *path)
{
    return has_room_to_turn(map, path, 1.01 * WR_LARGEST_TURN, 0);
}

bool wr_was_rounded(const wr_map *map, const wr_points *path, wr_points *corners)
{
    double radius = map->scenario->vehicle.turn_radius;
    double stretch = 1;

    /* A waypoint along a leg is no corner, and a very short leg has no direction to speak of. */
    corners->count = 0;
    for (size_t i = 0; i < path->count; i++) {
        const wr_point *p = &path->items[i];

        if (i > 0 && i + 1 < path->count && !wr_is_a_station(map, *p)) {
            wr_point corner[] = {corners->items[corners->count - 1], p[0], p[1]};
            double shorter = wr_min(wr_distance(corner[0], *p), wr_distance(*p, p[1]));

            if (shorter < SLIGHT_ANGLE * radius || fabs(bend_at(&corner[1])) < SLIGHT_ANGLE) {
                continue;
            }
        }
        corners->items[corners->count++] = *p;
        stretch = wr_max(stretch, wr_chart_stretch(&map->chart, *p));
    }

    /* It may have been rounded on another chart, which shows angles differently. */
    return has_room_to_turn(map, corners, 1.03 * WR_LARGEST_TURN * sqrt(stretch),
                            5 * SLIGHT_ANGLE * radius +
                                (map->chart.frame.is_globe ? ROUNDING_SLACK_M : 0));
}
