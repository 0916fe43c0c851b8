#include "maps/geometry/edge_index.h"

#include "maps/geometry/predicates.h"

bool wr_index_edges(const wr_shape *shape, wr_arena *arena, wr_edge_index *index)
{
    size_t most = wr_shape_count_points(shape);
    const wr_point **listed = wr_arena_allocate(arena, most, sizeof(wr_point *));
    wr_ranked *order = wr_arena_allocate(arena, most, sizeof *order);
    wr_box *boxes = wr_arena_allocate(arena, most, sizeof *boxes);
    wr_box whole = wr_box_widened(wr_shape_box(shape), 1e-6);

    *index = (wr_edge_index){.edges = wr_arena_allocate(arena, most, sizeof(wr_point *))};
    WR_TRY(listed && order && boxes && index->edges);
    for (size_t i = 0; i < shape->count; i++) {
        for (size_t j = 1; j < shape->parts[i].count; j++) {
            const wr_point *edge = &shape->parts[i].points[j - 1];
            wr_point middle = wr_between(edge[0], edge[1], 0.5);

            order[index->count] = (wr_ranked){wr_spatial_key(whole, middle), index->count};
            listed[index->count++] = edge;
        }
    }

    wr_sort_ranked(order, index->count);
    for (size_t i = 0; i < index->count; i++) {
        index->edges[i] = listed[order[i].index];
        boxes[i] = wr_box_around(index->edges[i], 2);
    }
    index->tree = index->count > 0 ? wr_box_tree_build(boxes, index->count, arena) : NULL;
    return index->tree != NULL;
}

/* Whether an odd number of the node's edges pass to the right of p. */
static bool has_odd_crossings(const wr_edge_index *index, const wr_box_node *node, wr_point p)
{
    bool is_odd = false;

    if (p.y < node->box.low.y || p.y > node->box.high.y || p.x > node->box.high.x) {
        return false;
    }
    if (node->child) {
        return has_odd_crossings(index, &index->tree[node->child], p) !=
               has_odd_crossings(index, &index->tree[node->child + 1], p);
    }
    for (size_t i = node->first; i < node->end; i++) {
        is_odd ^= wr_passes_right_of(index->edges[i][0], index->edges[i][1], p);
    }
    return is_odd;
}

bool wr_rings_enclose(const wr_edge_index *index, wr_point p)
{
    return has_odd_crossings(index, index->tree, p);
}

static bool cross(const wr_point *a, const wr_point *b)
{
    return wr_straddles(a[0], a[1], b[0], b[1]) && wr_straddles(b[0], b[1], a[0], a[1]);
}

/* Of this edge with the node's later ones. */
static size_t crossings_of(const wr_edge_index *index, const wr_box_node *node, size_t edge,
                           wr_box box)
{
    size_t count = 0;

    if (node->end <= edge + 1 || !wr_boxes_meet(node->box, box)) {
        return 0;
    }
    if (node->child) {
        return crossings_of(index, &index->tree[node->child], edge, box) +
               crossings_of(index, &index->tree[node->child + 1], edge, box);
    }
    for (size_t i = node->first > edge ? node->first : edge + 1; i < node->end; i++) {
        count += cross(index->edges[edge], index->edges[i]);
    }
    return count;
}

size_t wr_count_crossings(const wr_edge_index *index, size_t enough)
{
    size_t count = 0;

    for (size_t i = 0; i < index->count && count <= enough; i++) {
        count += crossings_of(index, index->tree, i, wr_box_around(index->edges[i], 2));
    }
    return count;
}
