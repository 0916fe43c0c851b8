/* The flat map on which routes are searched.
 *
 * In the plane it is the frame itself. On the globe it is the view from the earth's centre onto a
 * plane that touches near the trip (a gnomonic projection). The shortest way between two places
 * is then a straight line, to within wr_chart_bow, so one planar search serves both frames, at
 * any latitude and across the antimeridian. Units are metres at the centre and shrink outward. */
#pragma once

#include "maps/geometry/frame.h"

/* How far from its centre a chart of the globe is used, in degrees of arc. */
#define WR_CHART_REACH_DEGREES 75.0

typedef struct wr_chart {
    wr_frame frame;
    wr_point origin; /* the centre, as a place */
    wr_point centre; /* the same on the chart */

    double height; /* from the earth's centre to the origin */
    wr_vector3 east;
    wr_vector3 north;
    wr_vector3 up;
} wr_chart;

void wr_chart_init(wr_chart *chart, const wr_frame *frame, wr_point origin);

/* Places near or beyond the horizon land far outside the part of the chart that is used. */
wr_point wr_chart_point(const wr_chart *chart, wr_point place);
wr_point wr_chart_place(const wr_chart *chart, wr_point point);

/* The chart's radius that lies `metres` from its centre, no further than its reach. */
double wr_chart_radius(const wr_chart *chart, double metres);

/* The most that a geodesic of this length strays from the chart's straight line. */
double wr_chart_bow(const wr_chart *chart, double metres);

/* The most units of the chart that a metre covers at this point. */
double wr_chart_stretch(const wr_chart *chart, wr_point point);

/* The same anywhere on the line from a to b. */
static inline double wr_stretch_between(const wr_chart *chart, wr_point a, wr_point b)
{
    return wr_max(wr_chart_stretch(chart, a), wr_chart_stretch(chart, b));
}

double wr_chart_arc(const wr_chart *chart, wr_point a, wr_point b);

/* Metres between two points of the chart. On the globe it measures on the sphere through the
 * origin: good to 0.3%, and a metric in which straight lines are exactly the shortest. */
static inline double wr_chart_distance(const wr_chart *chart, wr_point a, wr_point b)
{
    return chart->frame.is_globe ? wr_chart_arc(chart, a, b) : wr_distance(a, b);
}

double wr_chart_length(const wr_chart *chart, const wr_point *points, size_t count);
