/* Fire, as docs/reference/fire.md says, but with no grid. The quickest way from the ignition to a
 * point is straight, except where it rounds a barrier's end or crosses the rim of a disc of fuel.
 * So it is a shortest path through nodes at those places.
 *
 * The library's cells move every outline a little. So the fire is spread twice: with each outline
 * moved so as to hasten it, for which `lean` is 1, and so as to delay it, with -1. */
#include "tests/reference/trial.h"

#include <stdlib.h>

enum {
    RIM_NODES = 40,
    MAX_NODES = 512
};

/* The manual's errors. Nearly all of them hasten the fire. */
#define HALF_DIAGONAL 0.7072 /* in cells: from a cell's centre to its furthest point */
#define BARRIER_RIM 2.5      /* in cells: how much wider and longer a barrier may be */
#define EARLY_CELLS 3.0      /* how far ahead the front may be */
#define LATE_CELLS 3.0       /* how far behind the edge of the burnt-out ground may be */
#define LATEST 1.045         /* the time of that against the exact one */
#define EARLIEST 1.105       /* the exact time against a cell's */

/* The nodes on a rim are a little apart, so a path through them is a little long. */
#define RIM_DETOUR 1.02

typedef struct node {
    point at;
    double time;
    bool is_lit, is_done;
} node;

typedef struct spreading {
    double lean, cell;
    double lit_doubt; /* how far the ground that is lit may be from a node that is */
    point downwind;   /* a unit vector times the eccentricity */
    double pace;      /* seconds a metre across the wind */

    point fuel;
    double fuel_radius, fuel_factor;

    edge barrier;
    double barrier_width; /* from its line to the edge of its rim; 0 if there is none */
    edge walls[2];

    int node_count;
    node nodes[MAX_NODES];
} spreading;

static void add_node(spreading *fire, point at, bool is_lit)
{
    if (fire->node_count == MAX_NODES) {
        abort();
    }
    fire->nodes[fire->node_count++] = (node){at, is_lit ? 0 : INFINITY, is_lit, false};
}

static bool crosses(edge wall, point from, point to)
{
    point along = minus(wall.to, wall.from);
    point way = minus(to, from);

    return cross(along, minus(from, wall.from)) * cross(along, minus(to, wall.from)) < 0 &&
           cross(way, minus(wall.from, from)) * cross(way, minus(wall.to, from)) < 0;
}

static bool is_blocked(const spreading *fire, point from, point to)
{
    return fire->barrier_width > 0 &&
           (crosses(fire->walls[0], from, to) || crosses(fire->walls[1], from, to));
}

static double share_in_fuel(const spreading *fire, point from, point way, double length)
{
    point to_fuel = minus(fire->fuel, from);
    double along = dot(to_fuel, way) / length;
    double aside = cross(to_fuel, way) / length;

    if (fabs(aside) >= fire->fuel_radius) {
        return 0;
    }
    double half = sqrt(fire->fuel_radius * fire->fuel_radius - aside * aside);

    return fmax(fmin(along + half, length) - fmax(along - half, 0), 0) / length;
}

/* The time of a straight run whose ends may be out by `doubt` in all. A speed of
 * R (1 − e) / (1 − e cos θ) makes that a convex function of the run, so its tangent is a bound on
 * one side, and its curvature gives the other. */
static double run_time(const spreading *fire, point from, point to, double doubt)
{
    point way = minus(to, from);
    double length = norm(way) + 1e-9;
    double slowing = 1 + (1 / fire->fuel_factor - 1) * share_in_fuel(fire, from, way, length);
    double time = (length - dot(way, fire->downwind)) * slowing;
    double change = doubt * norm(minus(scaled(way, 1 / length), fire->downwind));

    if (fire->lean < 0) {
        change += fmin(doubt * doubt / (2 * length), 2 * doubt);
    }
    return fire->pace * fmax(time - fire->lean * change * fmax(1, 1 / fire->fuel_factor), 0);
}

static double time_from(const spreading *fire, const node *from, point to, double doubt)
{
    return from->time + run_time(fire, from->at, to, doubt + from->is_lit * fire->lit_doubt);
}

/* Dijkstra's algorithm. */
static void time_nodes(spreading *fire)
{
    for (int round = 0; round < fire->node_count; round++) {
        node *next = NULL;

        for (int i = 0; i < fire->node_count; i++) {
            if (!fire->nodes[i].is_done && (!next || fire->nodes[i].time < next->time)) {
                next = &fire->nodes[i];
            }
        }
        if (!next) {
            return;
        }
        next->is_done = true;
        for (node *other = fire->nodes; other < fire->nodes + fire->node_count; other++) {
            if (!other->is_done && !other->is_lit && !is_blocked(fire, next->at, other->at)) {
                other->time = fmin(other->time, time_from(fire, next, other->at, 0));
            }
        }
    }
}

static bool is_on_barrier(const spreading *fire, point at)
{
    return distance_to_segment(at, fire->barrier.from, fire->barrier.to) <
           1.5 * fire->barrier_width;
}

static double time_at(const spreading *fire, point at, double doubt)
{
    bool is_doubtful = is_on_barrier(fire, at);
    double time = INFINITY;

    if (is_doubtful && fire->lean < 0) {
        return INFINITY;
    }
    for (const node *from = fire->nodes; from < fire->nodes + fire->node_count; from++) {
        if (from->time < time && (is_doubtful || !is_blocked(fire, from->at, at))) {
            time = fmin(time, time_from(fire, from, at, doubt));
        }
    }
    return fire->lean < 0 ? time : time / EARLIEST / (fire->fuel_radius > 0 ? RIM_DETOUR : 1);
}

/* A point of another feature's chart, on the fire's. */
static point seen_from(const trial *run, int number, int other, point at)
{
    bool is_globe = run->scene->is_globe;

    return way_to(is_globe, run->charts[number].middle,
                  travel(is_globe, run->charts[other].middle, at, NULL));
}

static void add_fuel(spreading *fire, point middle, const double *values)
{
    bool is_fast = values[FACTOR] > 1;

    fire->fuel = middle;
    fire->fuel_factor = values[FACTOR];
    fire->fuel_radius = fmax(
        values[RADIUS] + (is_fast ? 1 : -1) * fire->lean * 2 * HALF_DIAGONAL * fire->cell, 1e-3);

    /* A path from node to node keeps to the quicker side of the rim. */
    double radius = fire->fuel_radius / (is_fast ? 1 : cos(PI / RIM_NODES));

    for (int i = 0; i < RIM_NODES; i++) {
        add_node(fire, plus(middle, toward(360.0 * i / RIM_NODES, radius)), false);
    }
}

/* At the least it is its line, and at the most a rectangle. Whatever passes through a rectangle
 * crosses one of its diagonals, so those are the walls. */
static void add_barrier(spreading *fire, edge line, double radius)
{
    point way = minus(line.to, line.from);
    point along = scaled(way, 1 / norm(way));
    point middle = blend(line.from, line.to, 0.5);

    fire->barrier = line;
    fire->barrier_width = radius + BARRIER_RIM * fire->cell;

    double length = norm(way) / 2 + (fire->lean < 0 ? fire->barrier_width : -fire->cell);
    double width = fire->lean < 0 ? fire->barrier_width : 0;

    for (int i = 0; i < 2; i++) {
        point corner = plus(scaled(along, fmax(length, 0)),
                            scaled((point){along.y, -along.x}, i ? width : -width));

        fire->walls[i] = (edge){plus(middle, corner), minus(middle, corner)};
        add_node(fire, plus(middle, scaled(corner, 1.0001)), false);
        add_node(fire, minus(middle, scaled(corner, 1.0001)), false);
    }
}

static void add_ground(const trial *run, int number, spreading *fire)
{
    for (int i = 0; i < run->scene->feature_count; i++) {
        const chart *flat = &run->charts[i];

        if (run->scene->features[i].role == FUEL) {
            add_fuel(fire, seen_from(run, number, i, (point){0, 0}), run->world[i].values);
        } else if (run->scene->features[i].role == BARRIER) {
            edge line = {seen_from(run, number, i, flat->edges[0].from),
                         seen_from(run, number, i, flat->edges[flat->edge_count - 1].to)};

            add_barrier(fire, line, run->world[i].values[RADIUS]);
        }
    }
}

/* Nodes along its lines. Returns how far a point of those can be from the nearest. */
static double add_ignition(const trial *run, int number, spreading *fire)
{
    const chart *flat = &run->charts[number];
    double spacing = flat->extent / 12 + 1e-9;

    for (const edge *side = flat->edges; side < flat->edges + flat->edge_count; side++) {
        int count = 1 + (int)(norm(minus(side->to, side->from)) / spacing);

        for (int i = 0; i < count; i++) {
            add_node(
                fire,
                plus(run->world[number].offset, blend(side->from, side->to, (i + 0.5) / count)),
                true);
        }
    }
    return spacing / 2;
}

static void spread(const trial *run, int number, double lean, fire_state *state)
{
    const double *values = run->world[number].values;
    double wind = norm(state->wind);
    double ratio = isnan(values[ELONGATION]) ? fmin(1 + wind / 4, 5) : values[ELONGATION];
    double eccentricity = wind > 0 ? sqrt(1 - 1 / (ratio * ratio)) : 0;
    spreading fire = {
        .lean = lean,
        .cell = values[CELL],
        .downwind = scaled(state->wind, wind > 0 ? eccentricity / wind : 0),
        .pace = 1 / ((1 + values[WIND_GAIN] * wind) * (1 - eccentricity)),
        .fuel_factor = 1,
    };
    double gap = add_ignition(run, number, &fire);

    fire.lit_doubt = HALF_DIAGONAL * fire.cell + (lean > 0 ? gap : 0);
    add_ground(run, number, &fire);
    time_nodes(&fire);
    for (int i = 0; i < run->step_count; i++) {
        point at = run->charts[number].vehicle[i];
        double doubt = (lean > 0 ? EARLY_CELLS : HALF_DIAGONAL) * fire.cell +
                       run->steps[i].length / 2 + run->flattening;
        bool is_lit = distance_to_shape(run, number, minus(at, state->offset)) < lean * doubt;
        double time = is_lit ? 0 : time_at(&fire, at, doubt);

        *(lean > 0 ? &state->catches[i].low : &state->catches[i].high) = time;
    }
    state->slowest =
        fire.barrier_width > 0 ? 0 : fmin(fire.fuel_factor, 1) / (fire.pace * (1 + eccentricity));
}

static point wind_on(const trial *run, int number)
{
    const double *values = run->world[number].values;
    point wind = {0, 0};

    if (!isnan(values[WIND_SPEED])) {
        return toward(values[WIND_HEADING], values[WIND_SPEED]);
    }
    for (int i = 0; i < run->scene->feature_count; i++) {
        if (run->scene->features[i].role == WIND) {
            wind = plus(wind, run->world[i].velocity);
        }
    }
    return wind;
}

void begin_fire(const trial *run, int number, fire_state *fire)
{
    point wind = wind_on(run, number);
    point offset = run->world[number].offset;

    fire->side = 0;
    if (!fire->catches) {
        fire->catches = allocate(run->step_count, sizeof *fire->catches);
    } else if (norm(minus(wind, fire->wind)) == 0 && norm(minus(offset, fire->offset)) == 0) {
        return;
    }
    fire->wind = wind;
    fire->offset = offset;
    spread(run, number, 1, fire);
    spread(run, number, -1, fire);
}

/* A band that is thinner than the doubt about its place never surely holds the vehicle. Yet to get
 * from one side to the other the vehicle must cross it, which takes a least time. Returns what has
 * not been counted of that, on arrival at the other side. */
static double least_crossing(const trial *run, int number, fire_state *fire, int side)
{
    const double *values = run->world[number].values;
    double slowest = fire->slowest * values[SPREAD];
    double missed = 0;

    fire->fastest = fmax(fire->fastest, run->steps[run->at].length / run->lasts.low);
    if (side != 0 && side == -fire->side) {
        missed = fmax(values[BURNS_FOR] * slowest / (slowest + fire->fastest) - fire->counted, 0);
    }
    if (side != 0) {
        fire->side = side;
        fire->counted = fire->fastest = 0;
    }
    return missed;
}

bounds time_in_fire(const trial *run, int number, fire_state *fire)
{
    const double *values = run->world[number].values;
    bounds catches = fire->catches[run->at];
    bounds age = {run->now - run->blur - values[FROM] - catches.high / values[SPREAD],
                  run->now + run->blur - values[FROM] - catches.low / values[SPREAD]};
    double lingers = (LATEST - 1) * catches.high + LATE_CELLS * values[CELL] / fire->slowest;
    int side = age.high < 0 ? -1 : age.low >= values[BURNS_FOR] + lingers / values[SPREAD];
    bounds inside = {0, side == 0 ? run->lasts.high : 0};

    if (age.low >= 0 && age.high < values[BURNS_FOR]) {
        inside.low = run->lasts.low;
        fire->counted += inside.low;
    }
    inside.low += least_crossing(run, number, fire, side);
    return inside;
}
