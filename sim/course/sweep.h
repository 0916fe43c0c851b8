/* When a moving point is inside a line or polygon that has been widened by a growing radius.
 * Which edges matter differs from world to world, so this works on one world at a time. */
#ifndef WR_SIM_COURSE_SWEEP_H
#define WR_SIM_COURSE_SWEEP_H

#include "maps/scenario/hazard.h"

/* The vehicle's motion as the hazard sees it. */
typedef struct wr_sweep {
    double begin;
    wr_point position; /* at `begin` */
    wr_point velocity;
    double radius; /* at `begin` */
    double growth;
    wr_span window; /* the times to consider; none before `begin` */
} wr_sweep;

/* Fills `spans` with the separate stays inside, in order, and returns their number. With n from
 * wr_outer_span, it needs room for 2n + 1 spans and n crossings. */
size_t wr_find_spans(const wr_hazard *hazard, const wr_sweep *sweep, wr_span *spans,
                     double *crossings);

/* One span that holds every stay inside, for a disc too. Adds to *near_edges at least as many
 * edges as any sweep within this one's radius can touch. */
wr_span wr_outer_span(const wr_hazard *hazard, const wr_sweep *sweep, size_t *near_edges);

/* How far p lies outside the shape, in the hazard's frame; negative inside a polygon. */
double wr_signed_distance(const wr_hazard *hazard, wr_point p);

#endif
