/* One thread's questions to a map: the shortest way, and whether a given way is open. Paths are on
 * the chart; routes are places, joined on the globe by geodesics. */
#pragma once

#include "maps/paths/locate.h"
#include "maps/paths/map.h"
#include "maps/paths/pathfinder.h"

struct wr_navigator {
    const wr_map *map;
    wr_pathfinder *finder;
    wr_triangles triangles;
    wr_points path;     /* what wr_navigate last found */
    bool out_of_memory; /* sticks; until the caller checks it, the answers were all "no" */
    uint64_t rounding_effort;
    wr_points spare; /* working space for one question */

    /* For wr_shortest_path. */
    wr_points places;
    wr_path answer;
};

/* Free the navigator whether or not this succeeds. */
bool wr_navigator_init(wr_navigator *navigator, const wr_map *map);
void wr_navigator_release(wr_navigator *navigator);

/* The work of all its questions so far. */
static inline uint64_t wr_navigator_effort(const wr_navigator *navigator)
{
    return wr_pathfinder_effort(navigator->finder) + navigator->rounding_effort;
}

/* Takes the outcome of a step that can fail only for want of memory, and passes it on. */
static inline bool wr_had_memory(wr_navigator *navigator, bool succeeded)
{
    navigator->out_of_memory |= !succeeded;
    return succeeded;
}

/* Replaces `path` with a copy of the points. */
bool wr_set_path(wr_navigator *navigator, wr_points *path, const wr_point *points, size_t count);

/* Of what wr_navigate last found. */
static inline double wr_found_length(const wr_navigator *navigator)
{
    return wr_chart_length(&navigator->map->chart, navigator->path.items, navigator->path.count);
}

bool wr_is_free(wr_navigator *navigator, wr_point point);

/* Finds the shortest path, if there is one no longer than `longest`. */
bool wr_navigate(wr_navigator *navigator, wr_point from, wr_point to, double longest);

/* Whether the straight line is open, give or take `tolerance`. */
bool wr_is_in_sight(wr_navigator *navigator, wr_point from, wr_point to, double tolerance);

/* Replaces `flown` with an open path as the vehicle would take it, with its turns rounded if it
 * has a turn radius. False if they do not fit. */
bool wr_fly_path(wr_navigator *navigator, const wr_points *path, wr_points *flown);

/* Appends the places that follow an open path. A geodesic bows a little from the chart's line, so a
 * leg is split where that would clip an obstacle. */
bool wr_append_places(wr_navigator *navigator, const wr_point *path, size_t count,
                      wr_points *places);

/* What stops a route. `other` is set where it tries to squeeze between two that touch. */
typedef struct wr_blockage {
    bool is_blocked;
    const wr_feature *feature; /* NULL if it leaves the map */
    const wr_feature *other;
    bool is_gap;
} wr_blockage;

wr_blockage wr_check_route(wr_navigator *navigator, const wr_point *places, size_t count);
