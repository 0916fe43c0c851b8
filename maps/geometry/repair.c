/* GEOSMakeValid is not enough here: both of its methods drop ground that the even-odd rule keeps,
 * where holes overlap or rings share an edge. So the rings are cut into faces, and each is tested.
 */
#include "maps/geometry/repair.h"

#include "base/text.h"
#include "maps/geometry/edge_index.h"

#include <string.h>

static wr_geometry faces_between_rings(wr_geos *geos, const wr_shape *polygon)
{
    wr_geometries rings = {0};
    bool ok = true;

    for (size_t i = 0; ok && i < polygon->count; i++) {
        ok = wr_push(&rings, wr_geos_line(geos, polygon->parts[i].points, polygon->parts[i].count));
    }

    wr_geometry lines = ok ? wr_geos_union(geos, rings.items, rings.count) : NULL;
    free(rings.items);
    return lines ? wr_geos_keep(geos, GEOSPolygonize_r(geos->context, &lines, 1)) : NULL;
}

static bool append_enclosed_faces(wr_geos *geos, const wr_shape *polygon, wr_geometries *pieces)
{
    GEOSContextHandle_t context = geos->context;
    wr_geometry faces = faces_between_rings(geos, polygon);
    wr_arena arena = {0};
    wr_edge_index rings;
    bool ok = faces && wr_index_edges(polygon, &arena, &rings);

    for (int i = 0; ok && i < GEOSGetNumGeometries_r(context, faces); i++) {
        wr_geometry face = GEOSGetGeometryN_r(context, faces, i);
        wr_geometry inner = wr_geos_keep(geos, GEOSPointOnSurface_r(context, face));
        wr_point p = {0, 0};

        ok = inner && GEOSGeomGetX_r(context, inner, &p.x) && GEOSGeomGetY_r(context, inner, &p.y);
        if (ok && wr_rings_enclose(&rings, p)) {
            ok = wr_push(pieces, face);
        }
    }
    wr_arena_free(&arena);
    return ok;
}

static wr_geometry repair(wr_geos *geos, const wr_shape *shape)
{
    wr_geometries pieces = {0};
    bool ok = true;

    for (size_t i = 0; ok && i < shape->count; i++) {
        if (shape->parts[i].kind == WR_PART_SHELL) {
            wr_shape polygon = {&shape->parts[i], wr_polygon_end(shape, i) - i};
            wr_geometry piece = wr_geos_polygons(geos, &polygon);

            ok = piece && (GEOSisValid_r(geos->context, piece) == 1
                               ? wr_push(&pieces, piece)
                               : append_enclosed_faces(geos, &polygon, &pieces));
        }
    }

    wr_geometry whole = ok ? wr_geos_union(geos, pieces.items, pieces.count) : NULL;
    free(pieces.items);
    return whole;
}

wr_geometry wr_valid_polygons(wr_geos *geos, const wr_shape *shape, char *fault, size_t size)
{
    wr_geometry polygons = wr_geos_polygons(geos, shape);
    char *reason = polygons ? GEOSisValidReason_r(geos->context, polygons) : NULL;

    if (!reason) {
        return NULL;
    }

    bool is_valid = strcmp(reason, "Valid Geometry") == 0;
    if (fault) {
        wr_format(fault, size, "%s", is_valid ? "" : reason);
    }
    GEOSFree_r(geos->context, reason);
    return is_valid ? polygons : repair(geos, shape);
}
