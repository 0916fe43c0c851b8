#include "maps/geometry/geos.h"

#include "base/text.h"

#include <string.h>

static void remember_message(const char *message, void *context)
{
    wr_geos *geos = context;

    wr_format(geos->message, sizeof geos->message, "%s",
              strstr(message, "bad_alloc") ? "out of memory" : message);
}

void wr_geos_open(wr_geos *geos)
{
    *geos = (wr_geos){.context = GEOS_init_r(), .message = "out of memory"};
    GEOSContext_setErrorMessageHandler_r(geos->context, remember_message, geos);
}

void wr_geos_close(wr_geos *geos)
{
    for (size_t i = 0; i < geos->owned.count; i++) {
        GEOSGeom_destroy_r(geos->context, geos->owned.items[i]);
    }
    free(geos->owned.items);
    wr_arena_free(&geos->scratch);
    GEOS_finish_r(geos->context);
}

wr_geometry wr_geos_keep(wr_geos *geos, GEOSGeometry *geometry)
{
    if (geometry && !wr_push(&geos->owned, geometry)) {
        GEOSGeom_destroy_r(geos->context, geometry);
        return NULL;
    }
    return geometry;
}

static GEOSCoordSequence *new_sequence(wr_geos *geos, const wr_point *points, size_t count)
{
    return GEOSCoordSeq_copyFromBuffer_r(geos->context, &points->x, (unsigned)count, 0, 0);
}

/* Geometries on their way into a GEOS constructor, which takes them over. */
typedef struct members {
    GEOSGeometry **items;
    unsigned count;
    bool failed;
} members;

static members new_members(size_t most)
{
    GEOSGeometry **items = wr_allocate(most, sizeof(GEOSGeometry *));

    return (members){.items = items, .failed = !items};
}

static void add_member(members *list, GEOSGeometry *geometry)
{
    if (geometry) {
        list->items[list->count++] = geometry;
    } else {
        list->failed = true;
    }
}

/* For GEOS_POLYGON the members are the shell and its holes. Frees the list. */
static GEOSGeometry *assemble(wr_geos *geos, int type, members *list)
{
    GEOSGeometry *whole = NULL;

    if (list->failed) {
        for (unsigned i = 0; i < list->count; i++) {
            GEOSGeom_destroy_r(geos->context, list->items[i]);
        }
    } else if (type == GEOS_POLYGON) {
        whole = GEOSGeom_createPolygon_r(geos->context, list->items[0], list->items + 1,
                                         list->count - 1);
    } else {
        whole = GEOSGeom_createCollection_r(geos->context, type, list->items, list->count);
    }
    free(list->items);
    return whole;
}

static GEOSGeometry *new_polygon(wr_geos *geos, const wr_part *rings, size_t count)
{
    members list = new_members(count);

    for (size_t i = 0; !list.failed && i < count; i++) {
        GEOSCoordSequence *points = new_sequence(geos, rings[i].points, rings[i].count);

        add_member(&list, points ? GEOSGeom_createLinearRing_r(geos->context, points) : NULL);
    }
    return assemble(geos, GEOS_POLYGON, &list);
}

wr_geometry wr_geos_polygons(wr_geos *geos, const wr_shape *shape)
{
    members list = new_members(shape->count);

    for (size_t i = 0; !list.failed && i < shape->count; i++) {
        if (shape->parts[i].kind == WR_PART_SHELL) {
            add_member(&list, new_polygon(geos, &shape->parts[i], wr_polygon_end(shape, i) - i));
        }
    }
    return wr_geos_keep(geos, assemble(geos, GEOS_MULTIPOLYGON, &list));
}

wr_geometry wr_geos_line(wr_geos *geos, const wr_point *points, size_t count)
{
    if (count == 1) {
        return wr_geos_keep(geos,
                            GEOSGeom_createPointFromXY_r(geos->context, points->x, points->y));
    }

    GEOSCoordSequence *sequence = new_sequence(geos, points, count);
    return sequence ? wr_geos_keep(geos, GEOSGeom_createLineString_r(geos->context, sequence))
                    : NULL;
}

static bool append_ring(wr_geos *geos, wr_geometry ring, wr_part_kind kind, wr_arena *arena,
                        wr_parts *parts)
{
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(geos->context, ring);
    unsigned count = 0;

    WR_TRY(sequence);
    WR_TRY(GEOSCoordSeq_getSize_r(geos->context, sequence, &count));
    if (count == 0) {
        return true;
    }

    wr_point *points = wr_arena_allocate(arena, count, sizeof *points);
    WR_TRY(points);
    WR_TRY(GEOSCoordSeq_copyToBuffer_r(geos->context, sequence, &points->x, 0, 0));
    return wr_push(parts, (wr_part){kind, points, count});
}

bool wr_geos_append_polygons(wr_geos *geos, wr_geometry geometry, wr_arena *arena, wr_parts *parts)
{
    GEOSContextHandle_t context = geos->context;

    WR_TRY(geometry);
    int type = GEOSGeomTypeId_r(context, geometry);
    if (type == GEOS_POLYGON) {
        wr_geometry shell = GEOSGetExteriorRing_r(context, geometry);

        WR_TRY(append_ring(geos, shell, WR_PART_SHELL, arena, parts));
        for (int i = 0; i < GEOSGetNumInteriorRings_r(context, geometry); i++) {
            wr_geometry hole = GEOSGetInteriorRingN_r(context, geometry, i);

            WR_TRY(append_ring(geos, hole, WR_PART_HOLE, arena, parts));
        }
    } else if (type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION) {
        for (int i = 0; i < GEOSGetNumGeometries_r(context, geometry); i++) {
            WR_TRY(wr_geos_append_polygons(geos, GEOSGetGeometryN_r(context, geometry, i), arena,
                                           parts));
        }
    }
    return true;
}

bool wr_geos_to_shape(wr_geos *geos, wr_geometry geometry, wr_arena *arena, wr_shape *shape)
{
    wr_parts parts = {0};
    bool ok = wr_geos_append_polygons(geos, geometry, arena, &parts);

    WR_TRY(wr_shape_from_parts(&parts, arena, shape));
    return ok;
}

wr_geometry wr_geos_union(wr_geos *geos, const wr_geometry *geometries, size_t count)
{
    members list = new_members(count);

    for (size_t i = 0; !list.failed && i < count; i++) {
        add_member(&list, geometries[i] ? GEOSGeom_clone_r(geos->context, geometries[i]) : NULL);
    }

    GEOSGeometry *collection = assemble(geos, GEOS_GEOMETRYCOLLECTION, &list);
    if (!collection) {
        return NULL;
    }

    wr_geometry all = wr_geos_keep(geos, GEOSUnaryUnion_r(geos->context, collection));
    GEOSGeom_destroy_r(geos->context, collection);
    return all;
}

wr_geometry wr_geos_intersection(wr_geos *geos, wr_geometry a, wr_geometry b)
{
    return a && b ? wr_geos_keep(geos, GEOSIntersection_r(geos->context, a, b)) : NULL;
}

wr_geometry wr_geos_difference(wr_geos *geos, wr_geometry a, wr_geometry b)
{
    if (!a || !b) {
        return NULL;
    }
    return GEOSisEmpty_r(geos->context, b) == 1
               ? a
               : wr_geos_keep(geos, GEOSDifference_r(geos->context, a, b));
}

double wr_buffer_excess(int quarter_circle_sides)
{
    /* GEOS rounds the number of sides on each arc, so one may span 1.5 times the nominal angle. */
    return 1 / cos(0.75 * M_PI_2 / quarter_circle_sides) - 1;
}

wr_geometry wr_geos_buffer(wr_geos *geos, wr_geometry geometry, double distance,
                           int quarter_circle_sides)
{
    if (!geometry) {
        return NULL;
    }

    double width = distance * (1 + wr_buffer_excess(quarter_circle_sides));
    return wr_geos_keep(geos, GEOSBuffer_r(geos->context, geometry, width, quarter_circle_sides));
}

wr_geometry wr_geos_ring(wr_geos *geos, const wr_point *points, size_t count)
{
    wr_part shell = {WR_PART_SHELL, (wr_point *)points, count}; /* they are only read */

    return wr_geos_polygons(geos, &(wr_shape){&shell, 1});
}

wr_geometry wr_geos_box(wr_geos *geos, wr_box box)
{
    wr_point corners[] = {
        box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low};

    return wr_geos_ring(geos, corners, WR_COUNT(corners));
}
