/* Obstacles that are drawn in a raster's columns and rows. */
#pragma once

#include "maps/load/loader.h"

/* On the ground, an obstacle's outline is within this many cells of where it was drawn. */
#define WR_OUTLINE_CELLS 0.002

typedef bool wr_cell_test(const wr_raster *raster, size_t cell, double limit);

/* Appends a box, widened by `margin`, for each run of cells in a row that pass the test. False when
 * memory runs out. */
bool wr_add_cells(wr_geos *geos, const wr_raster *raster, wr_cell_test *test, double limit,
                  double margin, wr_geometries *pieces);

/* Appends entries for the polygons `cells` of the raster of `source`, which must not lie among the
 * entries. If `name` or `cells` is NULL, it reports that memory ran out or that GEOS failed. */
bool wr_add_cell_obstacle(wr_loader *loader, const wr_feature *source, const char *name,
                          wr_geometry cells);
