/* Exact distances from a few far-flung points to every vertex of a mesh. By the triangle
 * inequality they bound any path's length from below far better than a straight line does in a
 * maze (the landmarks of Goldberg and Harrelson, 2005). They cost several whole searches, so only
 * a map that is prepared for many questions has them. */
#pragma once

#include "maps/geometry/chart.h"
#include "maps/paths/locate.h"

/* The range in which each landmark's distance to one goal lies. */
typedef struct wr_goal_distances {
    double least[WR_LANDMARKS];
    double most[WR_LANDMARKS];
} wr_goal_distances;

/* Fills in mesh->landmarks, for its largest region. False when memory runs out. */
bool wr_place_landmarks(wr_mesh *mesh, const wr_chart *chart);

/* `triangles` are those that hold the goal. */
wr_goal_distances wr_measure_goal(const wr_mesh *mesh, const wr_chart *chart, wr_point goal,
                                  const wr_triangles *triangles);

/* Outside the landmarks' region the differences are NaN, and the bound is zero. */
static inline double wr_landmark_bound(const wr_mesh *mesh, const wr_goal_distances *goal,
                                       int32_t vertex)
{
    double bound = 0;

    for (size_t i = 0; i < WR_LANDMARKS; i++) {
        double distance = mesh->landmarks[vertex].distances[i];

        bound = wr_max(goal->least[i] - distance, wr_max(distance - goal->most[i], bound));
    }
    return bound;
}
