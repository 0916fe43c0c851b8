#include "maps/paths/landmarks.h"

#include "maps/paths/pathfinder.h"

/* Room for rounding, so that a bound is never above the truth. */
#define MARGIN 1e-9

/* A region's number is one more than its first triangle's. */
static int32_t triangle_of_largest_region(const wr_mesh *mesh, double *sizes)
{
    int32_t largest = 0;

    for (int32_t i = 0; i < mesh->triangle_count; i++) {
        int32_t first = mesh->region[i] - 1;

        largest = ++sizes[first] > sizes[largest] ? first : largest;
    }
    return largest;
}

/* Each landmark goes where the earlier ones are furthest away. */
bool wr_place_landmarks(wr_mesh *mesh, const wr_chart *chart)
{
    size_t count = (size_t)mesh->vertex_count;
    wr_landmark_distances *table = wr_arena_allocate(&mesh->arena, count, sizeof *table);
    double *lengths = wr_allocate(count + (size_t)mesh->triangle_count, sizeof *lengths);
    wr_pathfinder *finder = wr_pathfinder_create(mesh, chart);
    bool ok = table && lengths && finder;
    int32_t triangle = ok ? triangle_of_largest_region(mesh, lengths) : 0;

    /* A first survey, which the next overwrites, finds an outlying place to begin. */
    for (size_t survey = 0; ok && count > 0 && survey <= WR_LANDMARKS; survey++) {
        size_t landmark = survey > 0 ? survey - 1 : 0;
        double furthest = 0;

        ok = wr_survey(finder, wr_triangle_middle(mesh, triangle), lengths);
        for (size_t v = 0; ok && v < count; v++) {
            double nearest = lengths[v];

            table[v].distances[landmark] = lengths[v] < INFINITY ? lengths[v] : NAN;
            for (size_t i = 0; i < landmark; i++) {
                nearest = wr_min(table[v].distances[i], nearest);
            }
            if (nearest > furthest && nearest < INFINITY) {
                furthest = nearest;
                triangle = mesh->vertices[v].first_edge / 3;
            }
        }
    }

    free(lengths);
    wr_pathfinder_free(finder);
    mesh->landmarks = ok ? table : NULL;
    return ok;
}

/* The goal sees the corners of its triangle, so its distance is within that much of theirs. */
wr_goal_distances wr_measure_goal(const wr_mesh *mesh, const wr_chart *chart, wr_point goal,
                                  const wr_triangles *triangles)
{
    wr_goal_distances goal_distances;

    for (size_t i = 0; i < WR_LANDMARKS; i++) {
        goal_distances.least[i] = INFINITY;
        goal_distances.most[i] = 0;

        for (size_t t = 0; t < triangles->count; t++) {
            double least = 0;
            double most = INFINITY;

            for (int32_t edge = 3 * triangles->items[t]; edge < 3 * triangles->items[t] + 3;
                 edge++) {
                double distance = mesh->landmarks[mesh->edges[edge].origin].distances[i];
                double step =
                    wr_chart_distance(chart, goal, wr_edge_start(mesh, edge)) + MARGIN * distance;

                least = wr_max(distance - step, least);
                most = wr_min(distance + step, most);
            }
            goal_distances.least[i] = wr_min(least, goal_distances.least[i]);
            goal_distances.most[i] = wr_max(most, goal_distances.most[i]);
        }
    }
    return goal_distances;
}
