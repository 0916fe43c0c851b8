/* Widening a shape on the chart by true metres, for an obstacle's radius and for clearance. */
#pragma once

#include "maps/geometry/chart.h"
#include "maps/geometry/geos.h"

typedef struct wr_widening {
    const wr_chart *chart;
    double window_m;
    double metres;
    int quarter_circle_sides;
} wr_widening;

/* Chooses how finely to draw the arcs for a window of this radius. */
wr_widening wr_widening_for(const wr_chart *chart, double window_m, double metres);

/* The most by which the result reaches further than it should. */
double wr_widening_slack(const wr_widening *widening);

/* Appends geometries whose union is the widened shape. `polygons` is the shape's own. */
bool wr_widen(wr_geos *geos, const wr_widening *widening, const wr_shape *shape,
              wr_geometry polygons, wr_geometries *pieces);
