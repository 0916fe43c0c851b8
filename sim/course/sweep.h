/* When a moving point is inside a disc, a line or a polygon that has been widened by a growing
 * radius, in one world; and the arithmetic of such spans of time. */
#pragma once

#include "maps/scenario/hazard.h"

static inline bool wr_is_empty_span(wr_span span)
{
    return !(span.enter < span.leave);
}

static inline wr_span wr_common_span(wr_span a, wr_span b)
{
    return (wr_span){wr_max(a.enter, b.enter), wr_min(a.leave, b.leave)};
}

/* The least that holds both. Here a single moment counts too. */
static inline wr_span wr_span_with(wr_span all, wr_span more)
{
    return more.enter <= more.leave
               ? (wr_span){wr_min(all.enter, more.enter), wr_max(all.leave, more.leave)}
               : all;
}

static inline wr_span wr_part_of_span(wr_span whole, wr_span shares)
{
    double seconds = whole.leave - whole.enter;

    return (wr_span){whole.enter + shares.enter * seconds, whole.enter + shares.leave * seconds};
}

/* Returns the new count. A span that runs on from the last, to within rounding, is joined to it. */
static inline size_t wr_append_span(wr_span *spans, size_t count, wr_span next)
{
    if (count == 0 || next.enter > spans[count - 1].leave * (1 + 1e-12)) {
        spans[count++].enter = next.enter;
    }
    spans[count - 1].leave = next.leave;
    return count;
}

/* The vehicle's motion as the hazard sees it. */
typedef struct wr_sweep {
    double begin;
    wr_point position; /* at `begin` */
    wr_point velocity;
    double radius; /* at `begin` */
    double growth;
    wr_span window; /* the times to consider; none before `begin` */
} wr_sweep;

/* The stay within the radius of the origin. The functions after this need a hazard with edges. */
wr_span wr_disc_span(const wr_sweep *sweep);

/* Fills `spans` with the separate stays inside, in order, and returns their number. With n from
 * wr_outer_span, it needs room for 2n + 1 spans and n crossings. */
size_t wr_find_spans(const wr_hazard *hazard, const wr_sweep *sweep, wr_span *spans,
                     double *crossings);

/* One span that holds every stay inside. Adds to *near_edges at least as many edges as any sweep
 * within this one's radius can touch. */
wr_span wr_outer_span(const wr_hazard *hazard, const wr_sweep *sweep, size_t *near_edges);

/* How far p lies outside the shape, in the hazard's frame; negative inside a polygon. */
double wr_signed_distance(const wr_hazard *hazard, wr_point p);
