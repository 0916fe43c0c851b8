/* Exact distances from a few far-flung points to every vertex of a mesh. By the triangle
 * inequality they bound any path's length from below far better than a straight line does in a
 * maze (the landmarks of Goldberg and Harrelson, 2005). They cost several whole searches, so only
 * a map that is prepared for many questions has them. */
#ifndef WR_MAPS_PATHS_BEACONS_H
#define WR_MAPS_PATHS_BEACONS_H

#include "maps/geometry/chart.h"
#include "maps/paths/locate.h"

/* The range in which each beacon's distance to one goal lies. */
typedef struct wr_bearings {
    double least[WR_BEACONS];
    double most[WR_BEACONS];
} wr_bearings;

/* Fills in mesh->beacons, for its largest region. False when memory runs out. */
bool wr_place_beacons(wr_mesh *mesh, const wr_chart *chart);

/* `triangles` are those that hold the goal. */
wr_bearings wr_take_bearings(const wr_mesh *mesh, const wr_chart *chart, wr_point goal,
                             const wr_triangles *triangles);

/* Outside the beacons' region the differences are NaN, and the bound is zero. */
static inline double wr_beacon_bound(const wr_mesh *mesh, const wr_bearings *bearings,
                                     int32_t vertex)
{
    double bound = 0;

    for (size_t i = 0; i < WR_BEACONS; i++) {
        double distance = mesh->beacons[vertex].distances[i];

        bound = wr_max(bearings->least[i] - distance, wr_max(distance - bearings->most[i], bound));
    }
    return bound;
}

#endif
