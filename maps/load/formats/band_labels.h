/* What the labels and units of a raster's bands mean, as GRIB, NetCDF and people spell them. */
#pragma once

#include "base/units.h"

typedef enum wr_band_kind {
    WR_BAND_UNLABELLED,
    WR_BAND_OTHER,
    WR_BAND_ALPHA,
    WR_BAND_HEIGHT,
    WR_BAND_DEPTH,
    WR_BAND_EAST,
    WR_BAND_NORTH,
    WR_BAND_SPEED,
    WR_BAND_DIRECTION,
} wr_band_kind;

wr_band_kind wr_kind_of_band(const char *label, const char *unit);

/* Whether one of the label's words is among these, which are as for wr_is_one_of. */
bool wr_label_has(const char *label, const char *words);

/* For a direction: 1 if it is toward, -1 if it is from, and 0 if the label does not tell. */
int wr_sense_of_direction(const char *label);

/* What to multiply by for metres, metres a second or degrees; 0 for a unit that is not known. */
double wr_factor_of_band_unit(const char *unit, wr_dimension dimension);

/* The same for a unit within a label, as in "u (knots)" or "elevation_ft". */
double wr_factor_in_label(const char *label, wr_dimension dimension);
