/* Shortest paths alone: prepare a scenario's obstacles and areas once, then ask many questions. */
#ifndef WAYRANK_MAP_H
#define WAYRANK_MAP_H

#include "wayrank/scenario.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Immutable, so any number of threads may share one. */
typedef struct wr_map wr_map;

/* The working memory for one thread's questions to a map. */
typedef struct wr_navigator wr_navigator;

/* Belongs to the navigator, and is valid until its next question. */
typedef struct wr_path {
    const wr_point *waypoints;
    size_t waypoint_count;
    double length_m;
} wr_path;

/* Prepares the ground within `radius_m` of the middle of the scenario's trip, with the vehicle's
 * clearance; paths stay within it. A radius of 0 takes in every obstacle and area with room round
 * them, or on the globe up to 8,300 km. The scenario must outlive the map. The caller owns *map. */
WR_API wr_status wr_map_create(const wr_scenario *scenario, double radius_m, wr_map **map,
                               wr_error *error);
WR_API void wr_map_free(wr_map *map);

/* The map must outlive the navigator. The caller owns *navigator. */
WR_API wr_status wr_navigator_create(const wr_map *map, wr_navigator **navigator, wr_error *error);
WR_API void wr_navigator_free(wr_navigator *navigator);

/* WR_NO_ROUTE if there is none, and WR_BAD_INPUT if an end is off the map. */
WR_API wr_status wr_shortest_path(wr_navigator *navigator, wr_point from, wr_point to,
                                  const wr_path **path, wr_error *error);

#ifdef __cplusplus
}
#endif

#endif
