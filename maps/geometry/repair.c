/* GEOSMakeValid is not enough here: both of its methods drop ground that the even-odd rule keeps,
 * where holes overlap or rings share an edge. So the rings are cut into faces, each then tested. */
#include "maps/geometry/repair.h"

#include "base/text.h"
#include "maps/geometry/edge_index.h"

#include <string.h>

static wr_geometry faces_between_rings(wr_geos *geos, const wr_shape *polygon)
{
    wr_geometry *rings = wr_arena_allocate(&geos->scratch, polygon->count, sizeof(wr_geometry));

    if (!rings) {
        return NULL;
    }
    for (size_t i = 0; i < polygon->count; i++) {
        rings[i] = wr_geos_line(geos, polygon->parts[i].points, polygon->parts[i].count);
    }

    wr_geometry lines = wr_geos_union(geos, rings, polygon->count);
    return lines ? wr_geos_keep(geos, GEOSPolygonize_r(geos->context, &lines, 1)) : NULL;
}

static bool append_enclosed_faces(wr_geos *geos, const wr_shape *polygon, wr_geometries *pieces)
{
    GEOSContextHandle_t context = geos->context;
    wr_geometry faces = faces_between_rings(geos, polygon);
    wr_edge_index rings;

    WR_TRY(faces);
    WR_TRY(wr_index_edges(polygon, &geos->scratch, &rings));
    for (int i = 0; i < GEOSGetNumGeometries_r(context, faces); i++) {
        wr_geometry face = GEOSGetGeometryN_r(context, faces, i);
        wr_geometry inner = wr_geos_keep(geos, GEOSPointOnSurface_r(context, face));
        wr_point p = {0, 0};

        WR_TRY(inner);
        WR_TRY(GEOSGeomGetX_r(context, inner, &p.x));
        WR_TRY(GEOSGeomGetY_r(context, inner, &p.y));
        if (wr_rings_enclose(&rings, p)) {
            WR_TRY(wr_push(pieces, face));
        }
    }
    return true;
}

static bool append_pieces(wr_geos *geos, const wr_shape *shape, wr_geometries *pieces)
{
    for (size_t i = 0; i < shape->count; i++) {
        if (shape->parts[i].kind == WR_PART_SHELL) {
            wr_shape polygon = wr_polygon_at(shape, i);
            wr_geometry piece = wr_geos_polygons(geos, &polygon);

            WR_TRY(piece);
            WR_TRY(GEOSisValid_r(geos->context, piece) == 1
                       ? wr_push(pieces, piece)
                       : append_enclosed_faces(geos, &polygon, pieces));
        }
    }
    return true;
}

static wr_geometry repair(wr_geos *geos, const wr_shape *shape)
{
    wr_geometries pieces = {0};
    bool ok = append_pieces(geos, shape, &pieces);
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
