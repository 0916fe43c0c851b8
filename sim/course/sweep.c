/* The widened shape is the polygons' inside together with a capsule round each edge. The distance
 * from a moving point to an edge is convex in time and the radius is linear, so each capsule holds
 * the point for one span, which has a closed form. The tree's circles rule out the edges that are
 * too far, and those that could only repeat what is already known. */
#include "sim/course/sweep.h"

#include <string.h>

typedef struct tracing {
    const wr_hazard *hazard;
    const wr_sweep *sweep;
    wr_point direction; /* of the motion; any will do for a point at rest */
    double speed;
    double pace; /* its reciprocal */

    wr_span *spans; /* these two are NULL where only starts_inside is wanted */
    size_t span_count;
    double *crossings; /* of the rings, within the window */
    size_t crossing_count;
    bool starts_inside;
} tracing;

static wr_span hull(wr_span a, wr_span b)
{
    return wr_is_empty_span(b) ? a : (wr_span){wr_min(a.enter, b.enter), wr_max(a.leave, b.leave)};
}

/* Solves |p + v t| <= r + g t. sim/kernel/encounters.h derives it, across lanes. */
static inline wr_span disc_span(const wr_sweep *s, wr_point centre, double extra_radius)
{
    wr_point p = wr_subtract(s->position, centre);
    double radius = s->radius + extra_radius;
    double a = wr_dot(s->velocity, s->velocity) - s->growth * s->growth;
    double b = wr_dot(p, s->velocity) - radius * s->growth;
    double c = wr_dot(p, p) - radius * radius;
    double discriminant = b * b - a * c;

    if (a > 0 && discriminant < 0) {
        return WR_NO_SPAN;
    }

    double root = sqrt(wr_max(discriminant, 0)) - b;
    if (c > 0 && root <= 0) {
        return WR_NO_SPAN;
    }
    return (wr_span){wr_max(s->begin + (c > 0 ? c / root : 0), s->window.enter),
                     wr_min(a > 0 ? s->begin + root / a : INFINITY, s->window.leave)};
}

wr_span wr_disc_span(const wr_sweep *sweep)
{
    return disc_span(sweep, (wr_point){0, 0}, 0);
}

/* Narrows the span to where value + slope * (t - begin) >= 0. */
static inline wr_span keep_positive(wr_span span, double begin, double value, double slope)
{
    if (slope > 0) {
        span.enter = wr_max(span.enter, begin - value / slope);
    } else if (slope < 0) {
        span.leave = wr_min(span.leave, begin - value / slope);
    } else if (value < 0) {
        span = WR_NO_SPAN;
    }
    return span;
}

static wr_span capsule_span(const wr_sweep *s, const wr_edge *edge)
{
    wr_span span = hull(hull(WR_NO_SPAN, disc_span(s, edge->from, 0)), disc_span(s, edge->to, 0));
    wr_point along = wr_subtract(edge->to, edge->from);
    double length = wr_norm(along);

    if (length == 0) {
        return span;
    }

    /* Beside the edge; these are all multiplied by its length. */
    wr_point p = wr_subtract(s->position, edge->from);
    double ahead = wr_dot(along, p);
    double ahead_rate = wr_dot(along, s->velocity);
    double aside = wr_cross(along, p);
    double aside_rate = wr_cross(along, s->velocity);
    double radius = s->radius * length;
    double growth = s->growth * length;

    wr_span beside = keep_positive(s->window, s->begin, ahead, ahead_rate);
    beside = keep_positive(beside, s->begin, length * length - ahead, -ahead_rate);
    beside = keep_positive(beside, s->begin, radius - aside, growth - aside_rate);
    beside = keep_positive(beside, s->begin, radius + aside, growth + aside_rate);
    return hull(span, beside);
}

/* The index of the first known span that ends at or after `time`. */
static size_t first_reaching(const tracing *t, double time)
{
    size_t low = 0;
    size_t high = t->span_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (t->spans[middle].leave < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static inline bool is_known(const tracing *t, wr_span span)
{
    size_t i = first_reaching(t, span.leave);

    return i < t->span_count && t->spans[i].enter <= span.enter;
}

static void add_span(tracing *t, wr_span span)
{
    if (wr_is_empty_span(span)) {
        return;
    }

    size_t first = first_reaching(t, span.enter);
    size_t end = first;
    while (end < t->span_count && t->spans[end].enter <= span.leave) {
        span = hull(span, t->spans[end++]);
    }

    if (end < t->span_count) {
        memmove(&t->spans[first + 1], &t->spans[end], (t->span_count - end) * sizeof span);
    }
    t->spans[first] = span;
    t->span_count = t->span_count + 1 - (end - first);
}

/* A test by projections alone, which spares most edges the roots and divisions of a capsule. */
static bool could_add(const tracing *t, const wr_edge *edge)
{
    const wr_sweep *s = t->sweep;
    double radius = s->radius + wr_max(s->growth, 0) * (s->window.leave - s->begin);
    wr_point from = wr_subtract(edge->from, s->position);
    wr_point to = wr_subtract(edge->to, s->position);
    double sides[2] = {wr_cross(t->direction, from), wr_cross(t->direction, to)};
    double aheads[2] = {wr_dot(t->direction, from), wr_dot(t->direction, to)};

    if (wr_min(sides[0], sides[1]) > radius || wr_max(sides[0], sides[1]) < -radius) {
        return false;
    }

    /* At rest these are infinite or NaN, which gives all of the window or none. */
    wr_span possible = {
        wr_max(s->begin + (wr_min(aheads[0], aheads[1]) - radius) * t->pace, s->window.enter),
        wr_min(s->begin + (wr_max(aheads[0], aheads[1]) + radius) * t->pace, s->window.leave)};
    return !wr_is_empty_span(possible) && !is_known(t, possible);
}

static void add_capsules(tracing *t, const wr_box_node *node, wr_span possible)
{
    if (wr_is_empty_span(possible) || is_known(t, possible)) {
        return;
    }
    if (node->child == 0) {
        for (uint32_t i = node->first; i < node->end; i++) {
            if (could_add(t, &t->hazard->edges[i])) {
                add_span(t, capsule_span(t->sweep, &t->hazard->edges[i]));
            }
        }
        return;
    }

    /* The longer first, as it is the likelier to make the other needless. */
    const wr_box_node *children = &t->hazard->tree[node->child];
    wr_span spans[2] = {disc_span(t->sweep, children[0].centre, children[0].radius),
                        disc_span(t->sweep, children[1].centre, children[1].radius)};
    int longer = spans[1].leave - spans[1].enter > spans[0].leave - spans[0].enter;

    add_capsules(t, &children[longer], spans[longer]);
    add_capsules(t, &children[1 - longer], spans[1 - longer]);
}

static void cross_edge(tracing *t, const wr_edge *edge)
{
    const wr_sweep *s = t->sweep;
    wr_point from = wr_subtract(edge->from, s->position);
    wr_point to = wr_subtract(edge->to, s->position);
    double from_side = wr_cross(t->direction, from);
    double to_side = wr_cross(t->direction, to);

    /* A corner on the line counts as right of it for both its edges, so the parity holds. */
    if ((from_side > 0) == (to_side > 0)) {
        if (from_side == 0 && to_side == 0 && t->spans) {
            add_span(t, capsule_span(s, edge)); /* the boundary is part of the shape */
        }
        return;
    }

    double ahead = wr_dot(t->direction, wr_between(from, to, from_side / (from_side - to_side)));
    double time = t->speed > 0 ? s->begin + ahead * t->pace : copysign(INFINITY, ahead);

    if (time <= s->window.enter) {
        t->starts_inside = !t->starts_inside;
    } else if (time < s->window.leave && t->crossings) {
        size_t at = t->crossing_count++;

        for (; at > 0 && t->crossings[at - 1] > time; at--) {
            t->crossings[at] = t->crossings[at - 1];
        }
        t->crossings[at] = time;
    }
}

/* Follows the line of motion from infinitely far back, where it is surely outside. */
static void cross_rings(tracing *t, const wr_box_node *node)
{
    wr_point centre = wr_subtract(node->centre, t->sweep->position);
    double furthest = t->speed * (t->sweep->window.leave - t->sweep->begin);

    if (fabs(wr_cross(t->direction, centre)) > node->radius ||
        wr_dot(t->direction, centre) - node->radius > furthest) {
        return;
    }
    if (node->child != 0) {
        cross_rings(t, &t->hazard->tree[node->child]);
        cross_rings(t, &t->hazard->tree[node->child + 1]);
        return;
    }
    for (uint32_t i = node->first; i < node->end; i++) {
        if (t->hazard->edges[i].in_ring) {
            cross_edge(t, &t->hazard->edges[i]);
        }
    }
}

static tracing begin_tracing(const wr_hazard *hazard, const wr_sweep *sweep)
{
    double speed = wr_norm(sweep->velocity);

    return (tracing){
        .hazard = hazard,
        .sweep = sweep,
        .direction = speed > 0 ? wr_scale(sweep->velocity, 1 / speed) : (wr_point){1, 0},
        .speed = speed,
        .pace = 1 / speed,
    };
}

size_t wr_find_spans(const wr_hazard *hazard, const wr_sweep *sweep, wr_span *spans,
                     double *crossings)
{
    wr_span possible = disc_span(sweep, hazard->tree->centre, hazard->tree->radius);

    if (wr_is_empty_span(possible)) {
        return 0;
    }

    tracing t = begin_tracing(hazard, sweep);
    t.spans = spans;
    t.crossings = crossings;
    cross_rings(&t, hazard->tree);

    bool inside = t.starts_inside;
    double since = sweep->window.enter;
    for (size_t i = 0; i <= t.crossing_count; i++) {
        double until = i < t.crossing_count ? crossings[i] : sweep->window.leave;

        if (inside) {
            add_span(&t, (wr_span){since, until});
        }
        inside = !inside;
        since = until;
    }

    if (sweep->radius > 0 || sweep->growth > 0) {
        add_capsules(&t, hazard->tree, possible);
    }
    return t.span_count;
}

static wr_span span_near_edges(const wr_hazard *hazard, const wr_box_node *node,
                               const wr_sweep *sweep, size_t *near_edges)
{
    wr_span span = WR_NO_SPAN;

    if (wr_is_empty_span(disc_span(sweep, node->centre, node->radius))) {
        return span;
    }
    if (node->child != 0) {
        span = span_near_edges(hazard, &hazard->tree[node->child], sweep, near_edges);
        return hull(span,
                    span_near_edges(hazard, &hazard->tree[node->child + 1], sweep, near_edges));
    }

    /* Counted by the leaf, with room to spare, because buffers are sized from the count. */
    *near_edges += node->end - node->first;
    for (uint32_t i = node->first; i < node->end; i++) {
        span = hull(span, capsule_span(sweep, &hazard->edges[i]));
    }
    return span;
}

static bool is_inside_at(const wr_hazard *hazard, wr_sweep sweep, double time)
{
    sweep.window = (wr_span){time, time};

    tracing t = begin_tracing(hazard, &sweep);
    cross_rings(&t, hazard->tree);
    return t.starts_inside;
}

wr_span wr_outer_span(const wr_hazard *hazard, const wr_sweep *sweep, size_t *near_edges)
{
    if (wr_is_empty_span(disc_span(sweep, hazard->tree->centre, hazard->tree->radius))) {
        return WR_NO_SPAN;
    }

    /* Before it first nears an edge, and after it last does, it is all inside or all outside. */
    wr_span span = span_near_edges(hazard, hazard->tree, sweep, near_edges);

    if (is_inside_at(hazard, *sweep, sweep->window.enter)) {
        span.enter = sweep->window.enter;
    }
    if (is_inside_at(hazard, *sweep, sweep->window.leave)) {
        span.leave = sweep->window.leave;
    }
    return span;
}

static double nearest_edge(const wr_hazard *hazard, const wr_box_node *node, wr_point p,
                           double nearest)
{
    if (wr_distance(p, node->centre) - node->radius >= nearest) {
        return nearest;
    }
    if (node->child != 0) {
        const wr_box_node *children = &hazard->tree[node->child];
        int closer = wr_distance(p, children[1].centre) < wr_distance(p, children[0].centre);

        return nearest_edge(hazard, &children[1 - closer], p,
                            nearest_edge(hazard, &children[closer], p, nearest));
    }
    for (uint32_t i = node->first; i < node->end; i++) {
        nearest =
            wr_min(nearest, wr_distance_to_segment(p, hazard->edges[i].from, hazard->edges[i].to));
    }
    return nearest;
}

double wr_signed_distance(const wr_hazard *hazard, wr_point p)
{
    double distance = nearest_edge(hazard, hazard->tree, p, INFINITY);

    return is_inside_at(hazard, (wr_sweep){.position = p}, 0) ? -distance : distance;
}
