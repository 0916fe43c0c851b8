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
static bool fill_table(const wr_mesh *mesh, wr_pathfinder *finder, double *lengths,
                       wr_landmark_distances *table)
{
    int32_t triangle = triangle_of_largest_region(mesh, lengths);

    /* A first pass, which the next overwrites, finds an outlying place to begin. */
    for (size_t pass = 0; mesh->vertex_count > 0 && pass <= WR_LANDMARKS; pass++) {
        size_t landmark = pass > 0 ? pass - 1 : 0;
        double furthest = 0;

        WR_TRY(wr_find_all_lengths(finder, wr_triangle_middle(mesh, triangle), lengths));
        for (int32_t v = 0; v < mesh->vertex_count; v++) {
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
    return true;
}

bool wr_place_landmarks(wr_mesh *mesh, const wr_chart *chart)
{
    size_t count = (size_t)mesh->vertex_count;
    wr_landmark_distances *table = wr_arena_allocate(&mesh->arena, count, sizeof *table);
    double *lengths = wr_allocate(count + (size_t)mesh->triangle_count, sizeof *lengths);
    wr_pathfinder *finder = wr_pathfinder_create(mesh, chart);
    bool has_memory = table && lengths && finder;

    mesh->landmarks = has_memory && fill_table(mesh, finder, lengths, table) ? table : NULL;
    free(lengths);
    wr_pathfinder_free(finder);
    return mesh->landmarks != NULL;
}

/* The goal sees the corners of its triangle, so its distance is within that much of theirs. */
wr_goal_distances wr_measure_goal(const wr_mesh *mesh, const wr_chart *chart, wr_point goal,
                                  const wr_triangles *triangles)
{
    wr_goal_distances range;

    for (size_t i = 0; i < WR_LANDMARKS; i++) {
        range.least[i] = INFINITY;
        range.most[i] = 0;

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
            range.least[i] = wr_min(least, range.least[i]);
            range.most[i] = wr_max(most, range.most[i]);
        }
    }
    return range;
}
