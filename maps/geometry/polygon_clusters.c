#include "maps/geometry/polygon_clusters.h"

#include "maps/geometry/box_tree.h"

/* The members that are not empty, in spatial order, as a forest with a tree for each group. */
typedef struct neighbours {
    wr_geometry *members;
    wr_box *boxes;
    size_t *parents;
    size_t count;
} neighbours;

static size_t root_of(const neighbours *c, size_t member)
{
    while (c->parents[member] != member) {
        member = c->parents[member] = c->parents[c->parents[member]];
    }
    return member;
}

static void join_neighbours(const neighbours *c, const wr_box_node *tree, const wr_box_node *node,
                            size_t member)
{
    if (node->first >= member || !wr_boxes_meet(node->box, c->boxes[member])) {
        return;
    }
    if (node->child != 0) {
        join_neighbours(c, tree, &tree[node->child], member);
        join_neighbours(c, tree, &tree[node->child + 1], member);
        return;
    }
    for (size_t i = node->first; i < node->end; i++) {
        if (wr_boxes_meet(c->boxes[i], c->boxes[member])) {
            size_t root = root_of(c, member);

            c->parents[root] = root_of(c, i);
        }
    }
}

static bool line_up(wr_geos *geos, const wr_geometries *members, double gap, wr_arena *arena,
                    neighbours *c)
{
    wr_box *boxes = wr_arena_allocate(arena, members->count, sizeof *boxes);
    wr_ranked *order = wr_arena_allocate(arena, members->count, sizeof *order);
    wr_box all = WR_EMPTY_BOX;

    *c = (neighbours){wr_arena_allocate(arena, members->count, sizeof(wr_geometry)),
                      wr_arena_allocate(arena, members->count, sizeof(wr_box)),
                      wr_arena_allocate(arena, members->count, sizeof(size_t)), 0};
    if (!boxes || !order || !c->members || !c->boxes || !c->parents) {
        return false;
    }

    for (size_t i = 0; i < members->count; i++) {
        wr_box *box = &boxes[i];

        if (!members->items[i]) {
            return false;
        }
        if (GEOSisEmpty_r(geos->context, members->items[i]) == 1) {
            continue;
        }
        if (!GEOSGeom_getExtent_r(geos->context, members->items[i], &box->low.x, &box->low.y,
                                  &box->high.x, &box->high.y)) {
            return false;
        }
        all = wr_box_with(all, wr_box_centre(*box));
        order[c->count++].index = i;
    }

    for (size_t i = 0; i < c->count; i++) {
        order[i].key = wr_spatial_key(all, wr_box_centre(boxes[order[i].index]));
    }
    wr_sort_ranked(order, c->count);
    for (size_t i = 0; i < c->count; i++) {
        c->members[i] = members->items[order[i].index];
        c->boxes[i] = wr_box_widened(boxes[order[i].index], gap);
        c->parents[i] = i;
    }
    return true;
}

static bool unite_groups(wr_geos *geos, const neighbours *c, wr_arena *arena,
                         wr_geometries *clusters)
{
    const wr_box_node *tree = wr_box_tree_build(c->boxes, c->count, arena);
    wr_ranked *order = wr_arena_allocate(arena, c->count, sizeof *order);
    wr_geometry *group = wr_arena_allocate(arena, c->count, sizeof(wr_geometry));
    size_t size = 0;

    if (!tree || !order || !group) {
        return false;
    }
    for (size_t i = 0; i < c->count; i++) {
        join_neighbours(c, tree, tree, i);
    }
    for (size_t i = 0; i < c->count; i++) {
        order[i] = (wr_ranked){(double)root_of(c, i), i};
    }
    wr_sort_ranked(order, c->count);

    for (size_t i = 0; i < c->count; i++) {
        group[size++] = c->members[order[i].index];
        if (i + 1 == c->count || order[i + 1].key != order[i].key) {
            wr_geometry united = size == 1 ? group[0] : wr_geos_union(geos, group, size);

            if (!united || !wr_push(clusters, united)) {
                return false;
            }
            size = 0;
        }
    }
    return true;
}

bool wr_unite_polygon_clusters(wr_geos *geos, const wr_geometries *members, double gap,
                               wr_geometries *clusters)
{
    wr_arena arena = {0};
    neighbours c;
    bool ok = line_up(geos, members, gap, &arena, &c) &&
              (c.count == 0 || unite_groups(geos, &c, &arena, clusters));

    wr_arena_free(&arena);
    return ok;
}

/* Going by its box keeps a cluster's edges away from the ground's, which the difference may nudge.
 */
static bool lies_well_within(wr_geos *geos, const GEOSPreparedGeometry *ground, wr_geometry cluster)
{
    GEOSGeometry *box = GEOSEnvelope_r(geos->context, cluster);
    bool is_within = box && GEOSPreparedContainsProperly_r(geos->context, ground, box) == 1;

    GEOSGeom_destroy_r(geos->context, box);
    return is_within;
}

bool wr_cut_out_polygon_clusters(wr_geos *geos, wr_geometry ground, const wr_geometries *clusters,
                                 wr_arena *arena, wr_shape *rings)
{
    const GEOSPreparedGeometry *prepared = ground ? GEOSPrepare_r(geos->context, ground) : NULL;
    wr_geometries at_edge = {0};
    wr_parts parts = {0};
    bool ok = prepared != NULL;

    for (size_t i = 0; ok && i < clusters->count; i++) {
        ok = lies_well_within(geos, prepared, clusters->items[i])
                 ? wr_geos_append_polygons(geos, clusters->items[i], arena, &parts)
                 : wr_push(&at_edge, clusters->items[i]);
    }
    ok = ok &&
         wr_geos_append_polygons(
             geos,
             wr_geos_difference(geos, ground, wr_geos_union(geos, at_edge.items, at_edge.count)),
             arena, &parts);

    GEOSPreparedGeom_destroy_r(geos->context, prepared);
    free(at_edge.items);
    return wr_shape_from_parts(&parts, arena, rings) && ok;
}
