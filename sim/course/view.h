/* What can be seen from a route: when each hazard, in a given form, is within range of it. Times
 * are those of the typical wind, so the route's legs must be timed or the wind known. */
#pragma once

#include "sim/course/course.h"

/* A cell of a fire's grid, while it is in range of one piece. */
typedef struct wr_visible_cell {
    uint32_t hazard;
    uint32_t cell;
    wr_span span;
} wr_visible_cell;

/* Zeroed, it is empty. It can be aimed again and again. */
typedef struct wr_view {
    wr_course course;                         /* its margin is the range */
    WR_LIST(const wr_encounter *) encounters; /* for each hazard; NULL if it is never in range */
    WR_LIST(wr_visible_cell) visible_cells;
} wr_view;

/* False when memory runs out. */
bool wr_aim_view(wr_view *view, const wr_scenario *scenario, const wr_itinerary *itinerary,
                 double range);
void wr_view_free(wr_view *view);

/* The first and last times within the window at which any of the hazard is in range while it acts.
 * An agent is in range when its own place is, and a fire when any ground that has caught is. The
 * span is empty only if enter > leave. */
wr_span wr_in_view(const wr_view *view, size_t hazard, const wr_form *form, wr_span window);

/* Likewise, the times at which it covers the route. */
wr_span wr_in_contact(const wr_view *view, size_t hazard, const wr_form *form, wr_span window);
