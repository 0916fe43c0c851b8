/* The scenario's fuel, barriers and terrain, cell by cell. */
#pragma once

#include "maps/scenario/fire/fire.h"

enum {
    WR_FUEL_SAMPLES = 8 /* along the side of a cell, at most */
};

/* By which a feature multiplies a fire's speed, apart from a raster's values; 0 for a barrier. */
double wr_fuel_factor(const wr_feature *feature);

static inline bool wr_affects_fire(const wr_feature *feature)
{
    return wr_fuel_factor(feature) != 1 || (feature->role == WR_ROLE_FUEL && feature->raster);
}

/* The box round a feature and its radius, in columns and rows. */
wr_box wr_fuel_box(const wr_grid *grid, const wr_feature *feature);

/* The distance between the places at which fuel is looked up, in metres. */
double wr_fuel_spacing(const wr_grid *grid);

/* The fastest fuel anywhere, and 1 at least. `grid` gives only the projection. False when memory
 * runs out. */
bool wr_find_fastest_fuel(const wr_scenario *scenario, wr_grid grid, double *fastest);

/* Fills in the covers and the pockets. *hidden is a cell through which a strip of fuel between
 * barriers leads, that the fire cannot follow; or SIZE_MAX. */
bool wr_lay_barriers(const wr_scenario *scenario, wr_arena *arena, wr_fire *fire, size_t *hidden,
                     wr_error *error);

/* Raises to 1 the fuel of each cell that has ground outside all the shapes of slow fuel, as well as
 * inside one. A strip between two of them may be too thin for any sample. False if GEOS fails. */
bool wr_free_rims_of_slow_fuel(const wr_scenario *scenario, const wr_grid *grid, float *fuel);

/* Fills in the fuel maps and the heights of a fire that has its covers. False when memory runs
 * out. */
bool wr_lay_fuel(const wr_scenario *scenario, double fastest_fuel, bool burns_out, wr_arena *arena,
                 wr_fire *fire);
