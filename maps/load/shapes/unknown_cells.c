/* Obstacles over a raster's gaps and along its edge, where the user has asked for them. */
#include "maps/load/shapes/cell_obstacles.h"

/* The obstacles reach this far into known cells, so a route along them meets no unknown one. */
#define MARGIN_CELLS (2 * WR_OUTLINE_CELLS)

static bool is_missing(const wr_raster *raster, size_t cell, double limit)
{
    (void)limit;
    return raster->is_missing[cell];
}

static bool close_gaps(wr_loader *loader, const wr_feature *source)
{
    wr_geos *geos = loader->geos;
    wr_geometries pieces = {0};
    bool has_pieces = wr_add_cells(geos, source->raster, is_missing, 0, MARGIN_CELLS, &pieces);
    wr_geometry gaps = has_pieces ? wr_geos_union(geos, pieces.items, pieces.count) : NULL;

    free(pieces.items);
    return wr_add_cell_obstacle(
        loader, source, wr_arena_format(loader->arena, "no data in %s", source->name), gaps);
}

/* A thin wall along the edge. Rows that go round the globe have no ends to close. */
static bool close_edge(wr_loader *loader, const wr_feature *source)
{
    wr_geos *geos = loader->geos;
    const wr_raster *raster = source->raster;
    wr_box all = wr_whole_raster(raster);
    wr_box inner = wr_box_widened(all, -MARGIN_CELLS);

    if (raster->period > 0) {
        inner.low.x -= 1;
        inner.high.x += 1;
    }

    wr_geometry wall = wr_geos_difference(
        geos, wr_geos_box(geos, wr_box_widened(all, MARGIN_CELLS)), wr_geos_box(geos, inner));
    return wr_add_cell_obstacle(loader, source,
                                wr_arena_format(loader->arena, "edge of %s", source->name), wall);
}

bool wr_close_unknown_cells(wr_loader *loader)
{
    for (size_t i = 0; i < loader->entries.count; i++) {
        wr_feature source = loader->entries.items[i].feature; /* the entries may move */
        const wr_raster *raster = source.raster;

        if (raster && raster->closes_gaps && raster->is_missing) {
            WR_TRY(close_gaps(loader, &source));
        }
        if (raster && raster->closes_edge) {
            WR_TRY(close_edge(loader, &source));
        }
    }
    return true;
}
