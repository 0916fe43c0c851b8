#include "maps/paths/beacons.h"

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

/* Each beacon goes where the earlier ones are furthest away. */
bool wr_place_beacons(wr_mesh *mesh, const wr_chart *chart)
{
    size_t count = (size_t)mesh->vertex_count;
    wr_beacon_distances *table = wr_arena_allocate(&mesh->arena, count, sizeof *table);
    double *lengths = wr_allocate(count + (size_t)mesh->triangle_count, sizeof *lengths);
    wr_pathfinder *finder = wr_pathfinder_create(mesh, chart);
    bool ok = table && lengths && finder;
    int32_t triangle = ok ? triangle_of_largest_region(mesh, lengths) : 0;

    /* A first survey, which the next overwrites, finds an outlying place to begin. */
    for (size_t survey = 0; ok && count > 0 && survey <= WR_BEACONS; survey++) {
        size_t beacon = survey > 0 ? survey - 1 : 0;
        double furthest = 0;

        ok = wr_survey(finder, wr_triangle_middle(mesh, triangle), lengths);
        for (size_t v = 0; ok && v < count; v++) {
            double nearest = lengths[v];

            table[v].distances[beacon] = lengths[v] < INFINITY ? lengths[v] : NAN;
            for (size_t i = 0; i < beacon; i++) {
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
    mesh->beacons = ok ? table : NULL;
    return ok;
}

/* The goal sees the corners of its triangle, so its distance is within that much of theirs. */
wr_bearings wr_take_bearings(const wr_mesh *mesh, const wr_chart *chart, wr_point goal,
                             const wr_triangles *triangles)
{
    wr_bearings bearings;

    for (size_t i = 0; i < WR_BEACONS; i++) {
        bearings.least[i] = INFINITY;
        bearings.most[i] = 0;

        for (size_t t = 0; t < triangles->count; t++) {
            double least = 0;
            double most = INFINITY;

            for (int32_t edge = 3 * triangles->items[t]; edge < 3 * triangles->items[t] + 3;
                 edge++) {
                double distance = mesh->beacons[mesh->edges[edge].origin].distances[i];
                double step =
                    wr_chart_distance(chart, goal, wr_edge_start(mesh, edge)) + MARGIN * distance;

                least = wr_max(distance - step, least);
                most = wr_min(distance + step, most);
            }
            bearings.least[i] = wr_min(least, bearings.least[i]);
            bearings.most[i] = wr_max(most, bearings.most[i]);
        }
    }
    return bearings;
}
