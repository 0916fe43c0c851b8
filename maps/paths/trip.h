/* A map wide enough for the scenario's own trip, and the shortest route on it. */
#pragma once

#include "maps/paths/navigator.h"

/* The place midway between the two stations that are furthest apart. */
wr_point wr_middle_of_trip(const wr_scenario *scenario);

/* Builds a map that holds the drawn routes and room to pass the hazards. With `shortest`, widens
 * it until the shortest path through the stations is sure to lie within, and stores that path, on
 * the chart; fails with WR_NO_ROUTE if there is none. Free the map whether or not this succeeds. */
bool wr_map_for_trip(const wr_scenario *scenario, wr_map *map, wr_points *shortest,
                     wr_error *error);

/* The same on the chart around one given place. `shortest` is required. */
bool wr_map_around(const wr_scenario *scenario, wr_point middle, wr_map *map, wr_points *shortest,
                   wr_error *error);

/* Appends the shortest path through the stations on a map that is already built. */
bool wr_find_shortest_on(const wr_map *map, wr_points *shortest, wr_error *error);
