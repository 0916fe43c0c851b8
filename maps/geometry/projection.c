#include "maps/geometry/projection.h"

#include "maps/geometry/frame.h"

/* A test at the midpoint would miss a longer edge that bends both ways. */
#define LONGEST_PIECE_DEGREES 0.25

/* Bends below this are far smaller than the gaps that count as closed. */
#define NEGLIGIBLE_BEND_M 0.0005

typedef struct tracer {
    const wr_projection *projection;
    double safe_side; /* 1 to err only on the left of the edge, -1 on the right, 0 on either */
    wr_points points;
    double error_m;
} tracer;

/* Appends the image of the edge from a to b, without its first point. */
static bool trace_edge(tracer *t, wr_point a, wr_point b, wr_point from, wr_point to)
{
    double degrees = wr_distance(a, b);

    if (degrees < 1e-4) {
        return wr_push(&t->points, to);
    }

    wr_point place = wr_between(a, b, 0.5);
    wr_point middle = t->projection->project(t->projection->context, place);
    wr_point left = wr_left_of(wr_direction(wr_subtract(to, from)));
    double bend = wr_dot(wr_subtract(middle, from), left);

    /* Where the map is stretched, so is the tolerance. */
    double stretch = wr_max(1, wr_distance(from, to) / (degrees * WR_METRES_PER_DEGREE));
    if (degrees > LONGEST_PIECE_DEGREES || fabs(bend) > t->projection->tolerance_m * stretch) {
        WR_TRY(trace_edge(t, a, place, from, middle));
        return trace_edge(t, place, b, middle, to);
    }

    t->error_m = wr_max(t->error_m, fabs(bend) / stretch);

    /* The tangents at the ends of a shallow arc meet twice as far from its chord as it is. */
    if (bend * t->safe_side > NEGLIGIBLE_BEND_M) {
        WR_TRY(wr_push(&t->points, wr_add(middle, wr_scale(left, bend))));
    }
    return wr_push(&t->points, to);
}

static double safe_side(const wr_part *part, wr_fit fit)
{
    if (fit == WR_FIT_CLOSE || !wr_is_ring(part)) {
        return 0;
    }

    bool inside_is_left = (wr_ring_area(part) > 0) == (part->kind == WR_PART_SHELL);
    return inside_is_left == (fit == WR_FIT_INSIDE) ? 1 : -1;
}

/* Replaces the part's points with their images, in the arena. */
static bool trace_part(tracer *t, wr_part *part, wr_arena *arena)
{
    t->safe_side = safe_side(part, t->projection->fit);
    t->points.count = 0;

    for (size_t i = 0; i < part->count; i++) {
        wr_point to = t->projection->project(t->projection->context, part->points[i]);

        WR_TRY(i == 0 ? wr_push(&t->points, to)
                      : trace_edge(t, part->points[i - 1], part->points[i],
                                   t->points.items[t->points.count - 1], to));
    }
    part->count = t->points.count;
    part->points = wr_arena_copy(arena, t->points.items, t->points.count, sizeof(wr_point));
    return part->points != NULL;
}

bool wr_project_shape(const wr_shape *shape, const wr_projection *projection, wr_arena *arena,
                      wr_shape *projected, double *error_m)
{
    tracer t = {.projection = projection};
    wr_part *parts = wr_arena_copy(arena, shape->parts, shape->count, sizeof *parts);
    size_t done = 0;

    WR_TRY(parts);
    while (done < shape->count && trace_part(&t, &parts[done], arena)) {
        done++;
    }
    free(t.points.items);
    WR_TRY(done == shape->count);
    *error_m = t.error_m;
    *projected = (wr_shape){parts, done};
    return true;
}
