#include "maps/paths/locate.h"

#include "maps/geometry/predicates.h"

/* The least wr_side that a point may have of each of a triangle's edges. */
enum {
    EDGES_INCLUDED = 0,
    EDGES_EXCLUDED = 1,
};

static inline bool holds(const wr_mesh *mesh, int32_t triangle, wr_point p, int least_side)
{
    wr_point a = wr_edge_start(mesh, 3 * triangle);
    wr_point b = wr_edge_start(mesh, 3 * triangle + 1);
    wr_point c = wr_edge_start(mesh, 3 * triangle + 2);

    return wr_side(a, b, p) >= least_side && wr_side(b, c, p) >= least_side &&
           wr_side(c, a, p) >= least_side;
}

static bool collect(const wr_mesh *mesh, const wr_box_node *node, wr_point p,
                    wr_triangles *triangles)
{
    if (!wr_box_has(node->box, p)) {
        return true;
    }
    if (node->child != 0) {
        WR_TRY(collect(mesh, &mesh->tree[node->child], p, triangles));
        return collect(mesh, &mesh->tree[node->child + 1], p, triangles);
    }

    for (int32_t i = (int32_t)node->first; i < (int32_t)node->end; i++) {
        if (holds(mesh, i, p, EDGES_INCLUDED)) {
            WR_TRY(wr_push(triangles, i));
        }
    }
    return true;
}

bool wr_find_triangles(const wr_mesh *mesh, wr_point p, wr_triangles *triangles)
{
    /* Points come in runs, so the last answer is often this one too. */
    bool has_last = triangles->count == 1 && triangles->items[0] < mesh->triangle_count;
    if (has_last && holds(mesh, triangles->items[0], p, EDGES_EXCLUDED)) {
        return true;
    }

    triangles->count = 0;
    return mesh->tree ? collect(mesh, mesh->tree, p, triangles) : true;
}

typedef struct nearest {
    wr_point target;
    double distance;
    wr_point point;
    int32_t triangle;
} nearest;

static void try_triangle(const wr_mesh *mesh, int32_t triangle, nearest *best)
{
    if (holds(mesh, triangle, best->target, EDGES_INCLUDED)) {
        *best = (nearest){best->target, 0, best->target, triangle};
        return;
    }

    for (int32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        wr_point p = wr_nearest_on_segment(best->target, wr_edge_start(mesh, edge),
                                           wr_edge_start(mesh, wr_next(edge)));
        double distance = wr_distance(p, best->target);

        if (distance < best->distance) {
            *best = (nearest){best->target, distance, p, triangle};
        }
    }
}

static double distance_to_box(wr_box box, wr_point p)
{
    return wr_distance(p, wr_nearest_in_box(box, p));
}

static void descend(const wr_mesh *mesh, int32_t region, const wr_box_node *node, nearest *best)
{
    if (node->child == 0) {
        for (uint32_t i = node->first; i < node->end; i++) {
            if (region == 0 || mesh->region[i] == region) {
                try_triangle(mesh, (int32_t)i, best);
            }
        }
        return;
    }

    const wr_box_node *children = &mesh->tree[node->child];
    double distances[2] = {distance_to_box(children[0].box, best->target),
                           distance_to_box(children[1].box, best->target)};
    int closer = distances[1] < distances[0];

    if (distances[closer] < best->distance) {
        descend(mesh, region, &children[closer], best);
    }
    if (distances[1 - closer] < best->distance) {
        descend(mesh, region, &children[1 - closer], best);
    }
}

int32_t wr_snap_to_free(const wr_mesh *mesh, wr_point *p, double reach)
{
    return wr_snap_to_region(mesh, 0, p, reach);
}

int32_t wr_snap_to_region(const wr_mesh *mesh, int32_t region, wr_point *p, double reach)
{
    nearest best = {*p, wr_max(reach, DBL_MIN), *p, WR_NONE};

    if (mesh->tree) {
        descend(mesh, region, mesh->tree, &best);
    }
    if (best.triangle == WR_NONE) {
        return WR_NONE;
    }

    /* The nearest point of an edge may round to just outside, so lean toward the middle. */
    wr_point middle = wr_triangle_middle(mesh, best.triangle);

    *p = best.point;
    for (int power = -52; !holds(mesh, best.triangle, *p, EDGES_INCLUDED); power += 2) {
        *p = power <= 0 ? wr_between(best.point, middle, ldexp(1, power))
                        : wr_edge_start(mesh, 3 * best.triangle);
    }
    return best.triangle;
}
