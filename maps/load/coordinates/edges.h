/* Bringing a shape into longitude and latitude when its edges are straight in something else. They
 * get positions enough to keep their course, and polygons keep their ground across the
 * antimeridian and round a pole. */
#pragma once

#include "maps/geometry/geos.h"
#include "maps/load/coordinates/crs.h"

typedef struct wr_edge_tracing {
    /* NULL for longitudes and latitudes whose edges take the short way round. */
    const wr_transformer *transformer;

    /* Edges are followed to a share of the trip's size, or of their distance from its start. */
    wr_point start;
    double trip_m;
    double share;

    size_t most_added; /* positions; it counts down */
    bool has_strayed;  /* set when some of an edge lies outside its system */
} wr_edge_tracing;

/* `places` is `given` with each position transformed. If that does not do, it is replaced by a
 * shape in the arena, whose polygons are valid and cover all of the true ones. Those of `given`
 * should be valid. */
bool wr_trace_edges(wr_edge_tracing *tracing, wr_geos *geos, const wr_shape *given, wr_arena *arena,
                    wr_shape *places, wr_error *error);

/* False if every edge is so short that transforming its ends is enough. */
bool wr_has_edges_to_trace(const wr_shape *given, const wr_shape *places);
