#include "maps/geometry/widen.h"

#include "maps/geometry/repair.h"

/* Within this distance of its centre the chart's scale is true to 3 parts in 100,000. */
#define TRUE_TO_SCALE_M 30e3

/* Further out, lines are widened in stretches this long, each in a flat frame of its own whose
 * scale is true to STRETCH_ERROR. */
#define STRETCH_M 200e3
#define STRETCH_ERROR 3e-4

/* GEOS crosses every offset edge with every other, which for a ragged line is ruinous. Uniting
 * short stretches is far quicker. */
enum {
    MOST_STRETCH_POINTS = 48,
    MOST_POINTS_AT_ONCE = 4096,
};

wr_widening wr_widening_for(const wr_chart *chart, double window_m, double metres)
{
    int sides = 12;

    /* Every side of an arc is a corner to search and a waypoint to fly, so only an arc that is
     * large beside the trip gets many. */
    while (sides < 32 && metres * wr_buffer_excess(sides) > 3e-5 * window_m) {
        sides += 4;
    }
    return (wr_widening){chart, window_m, metres, sides};
}

static bool is_true_to_scale(const wr_widening *w)
{
    return !w->chart->frame.is_globe || w->window_m + w->metres < TRUE_TO_SCALE_M;
}

double wr_widening_slack(const wr_widening *widening)
{
    double frame_error = is_true_to_scale(widening) ? 0 : 2 * STRETCH_ERROR;

    return 1.1 * widening->metres *
           (wr_buffer_excess(widening->quarter_circle_sides) + frame_error);
}

static wr_geometry widen_stretch(wr_geos *geos, const wr_widening *w, const wr_point *points,
                                 size_t count)
{
    const wr_frame *frame = &w->chart->frame;
    wr_point origin = wr_chart_place(w->chart, wr_between(points[0], points[count - 1], 0.5));
    wr_point local[MOST_STRETCH_POINTS + 1];
    wr_shape band = {0};

    assert(count <= WR_COUNT(local));
    for (size_t i = 0; i < count; i++) {
        local[i] = wr_frame_offset(frame, origin, wr_chart_place(w->chart, points[i]));
    }

    wr_geometry line = wr_geos_line(geos, local, count);
    double metres = w->metres * (count > 1 ? 1 + STRETCH_ERROR : 1);
    wr_geometry buffer = wr_geos_buffer(geos, line, metres, w->quarter_circle_sides);
    if (!wr_geos_to_shape(geos, buffer, &geos->scratch, &band)) {
        return NULL;
    }
    for (size_t i = 0; i < band.count; i++) {
        for (size_t j = 0; j < band.parts[i].count; j++) {
            wr_point *p = &band.parts[i].points[j];

            *p = wr_chart_point(w->chart, wr_frame_move(frame, origin, *p));
        }
    }
    return wr_valid_polygons(geos, &band, NULL, 0);
}

static size_t end_of_stretch(const wr_widening *w, const wr_part *part, size_t first)
{
    size_t last = first + (first + 1 < part->count);

    while (last + 1 < part->count && last - first < MOST_STRETCH_POINTS &&
           wr_chart_distance(w->chart, part->points[first], part->points[last + 1]) < STRETCH_M) {
        last++;
    }
    return last;
}

/* A stretch that is short beside the width would be mostly its two round ends. */
static size_t end_of_flat_stretch(const wr_widening *w, const wr_part *part, size_t first)
{
    size_t least = part->count > MOST_POINTS_AT_ONCE ? MOST_STRETCH_POINTS : part->count;
    size_t last = first;

    while (last + 1 < part->count && last - first < MOST_POINTS_AT_ONCE &&
           (last - first < least ||
            wr_distance(part->points[first], part->points[last]) < 2 * w->metres)) {
        last++;
    }
    return last;
}

/* A point beyond the horizon is not where the chart shows it. */
static bool is_near_window(const wr_widening *w, wr_point point)
{
    double horizon = 87 * WR_RADIANS_PER_DEGREE * w->chart->height;

    return wr_chart_distance(w->chart, w->chart->centre, point) <
           wr_min(1.1 * w->window_m + w->metres + STRETCH_M, horizon);
}

static bool widen_line(wr_geos *geos, const wr_widening *w, const wr_part *part,
                       wr_geometries *pieces)
{
    bool is_flat = is_true_to_scale(w);
    size_t first = 0;

    do {
        size_t last =
            is_flat ? end_of_flat_stretch(w, part, first) : end_of_stretch(w, part, first);
        const wr_point *points = &part->points[first];

        if (is_flat) {
            wr_geometry line = wr_geos_line(geos, points, last - first + 1);

            WR_TRY(wr_push(pieces, wr_geos_buffer(geos, line, w->metres, w->quarter_circle_sides)));
        } else if (is_near_window(w, points[0])) {
            WR_TRY(wr_push(pieces, widen_stretch(geos, w, points, last - first + 1)));
        }
        first = last;
    } while (first + 1 < part->count);
    return true;
}

bool wr_widen(wr_geos *geos, const wr_widening *widening, const wr_shape *shape,
              wr_geometry polygons, wr_geometries *pieces)
{
    bool is_whole =
        is_true_to_scale(widening) && wr_shape_count_points(shape) <= MOST_POINTS_AT_ONCE;
    double metres = widening->metres;
    int sides = widening->quarter_circle_sides;

    WR_TRY(wr_push(pieces, is_whole ? wr_geos_buffer(geos, polygons, metres, sides) : polygons));
    for (size_t i = 0; i < shape->count; i++) {
        if (!is_whole || !wr_is_ring(&shape->parts[i])) {
            WR_TRY(widen_line(geos, widening, &shape->parts[i], pieces));
        }
    }
    return true;
}
