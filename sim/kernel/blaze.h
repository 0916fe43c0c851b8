/* A fire in one world: what is drawn for it, and when it then reaches each cell. */
#ifndef WR_SIM_KERNEL_BLAZE_H
#define WR_SIM_KERNEL_BLAZE_H

#include "maps/scenario/fire/fire.h"
#include "sim/kernel/worlds.h"

typedef struct wr_blaze {
    wr_cells seeds;
    wr_point offset; /* of those, in metres */
    double lit_at;
    double spread;
    wr_point wind; /* before any shift */
    double first_shift;
    double turns[WR_MOST_SHIFTS]; /* of the wind at each shift, in degrees clockwise */
} wr_blaze;

/* `draws` are the fire's, in that range. */
wr_blaze wr_draw_blaze(const wr_scenario *scenario, const wr_hazard *hazard,
                       const wr_world_range *range, const wr_hazard_draws *draws, size_t world);

/* The time of a shift, counting from 0; infinite past the last. */
double wr_shift_time(const wr_hazard *hazard, const wr_blaze *blaze, size_t shift);

/* How many have happened by a time. */
size_t wr_shifts_by(const wr_hazard *hazard, const wr_blaze *blaze, double time);

/* What bounds a fire in one world without its grid. Distances are in its frame. */
typedef struct wr_outline {
    double lit_at;
    wr_box box;     /* round where it is lit */
    bool is_point;  /* that is all there is of it */
    double strayed; /* how far from its drawn shape it is lit; infinite if it has another */

    /* On the fastest ground, and until the wind shifts, d takes pace * |d| - tilt . d seconds. */
    double pace;
    wr_point tilt;
    double steady_until;
    double top_speed; /* in any direction, at any time */

    double escapes_at;    /* from the grid, at the earliest */
    bool is_lit_on_grid;  /* all of it */
    bool border_keeps_up; /* nothing beyond the grid catches before the nearest cell does */
} wr_outline;

/* A fire's *flames* are the earliest time at which each cell could catch; if it burns out, then the
 * latest at which each cell's middle could; and then its outline. This counts the times, in whole
 * pairs so that the outline is aligned. */
static inline size_t wr_count_times(const wr_fire *fire)
{
    size_t cells = wr_cell_count(&fire->grid);

    return wr_burns_out(fire) ? 2 * cells : cells + cells % 2;
}

/* In floats. */
static inline size_t wr_flames_size(const wr_fire *fire)
{
    return wr_count_times(fire) + sizeof(wr_outline) / sizeof(float);
}

static inline const wr_outline *wr_outline_in(const wr_fire *fire, const float *flames)
{
    return (const wr_outline *)(const void *)(flames + wr_count_times(fire));
}

/* How fast a straight front that faces in a direction moves: as far as the ellipse reaches that way
 * in a second. */
static inline double wr_advance(double pace, wr_point tilt, wr_point direction)
{
    double along = wr_dot(tilt, direction);
    double narrowness = pace * pace - wr_dot(tilt, tilt);

    return (along + sqrt(along * along + narrowness)) / narrowness;
}

/* Fills in the flames. Any time that is past the horizon says only that, and the others do not
 * depend on it. `scratch` has three numbers a cell. */
void wr_spread_blaze(const wr_hazard *hazard, const wr_blaze *blaze, double horizon, float *flames,
                     uint32_t *scratch);

/* Spreads a fire in those of worlds `first` to `end` - 1 where that is still to do. Threads may do
 * so at once for different vectors of worlds. Any other hazard is left alone. */
void wr_spread_fires(const wr_scenario *scenario, const wr_hazard *hazard,
                     const wr_world_range *range, size_t first, size_t end, double horizon,
                     wr_hazard_draws *draws);

/* What spreading each of the scenario's fires once costs, in units of work. */
uint64_t wr_spreading_work(const wr_scenario *scenario);

#endif
