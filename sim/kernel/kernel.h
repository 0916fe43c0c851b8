/* sim/kernel/ runs trials in blocks of worlds, a world to each lane of a vector. draw.c draws a
 * hazard in a block, and run.c runs a course through the draws. Both are built once for each
 * instruction set, or *vector path*. A fire is spread one world at a time (fire_sample.h). */
#pragma once

#include "base/job/clock.h"
#include "sim/course/course.h"
#include "sim/kernel/memory.h"
#include "sim/kernel/worlds.h"

typedef void wr_draw_function(const wr_hazard *hazard, const wr_world_range *range,
                              wr_hazard_draws *draws);
wr_draw_function wr_draw_portable;

typedef void wr_luck_function(const wr_world_range *range, wr_luck *luck);

/* The draws of one property by themselves. All paths give the same, so one will do. */
typedef void wr_property_function(const wr_hazard *hazard, size_t property,
                                  const wr_world_range *range, double *values);
wr_property_function wr_draw_property_portable;

/* Runs the course as if no agent reacted, in worlds `first` to `end` - 1 of a block, both multiples
 * of WR_WIDEST_LANES. `draws` has an item for each of the scenario's hazards, filled for those that
 * the course meets. The memory must have been fitted to the course. With `luck` the scores are
 * real outcomes; with NULL the chance of loss is averaged out. */
typedef void wr_run_function(const wr_course *course, const wr_hazard_draws *draws,
                             const wr_luck *luck, size_t first, size_t end,
                             wr_kernel_memory *memory, wr_outcomes *outcomes);

typedef struct wr_kernel {
    const char *name;
    wr_draw_function *draw;
    wr_luck_function *draw_luck;
    wr_run_function *run;
} wr_kernel;

/* A pursuer takes new aim each time that the vehicle could have moved this share of the distance
 * between them. */
#define WR_USUAL_PURSUIT_STEP 0.15

typedef struct wr_worlds {
    const wr_kernel *kernel;
    wr_world_range range;
    const wr_hazard_draws *draws; /* as the kernel's run takes them; a proxy needs none */
    const wr_luck *luck;          /* NULL to average the loss out */
    double pursuit_step;
    const wr_deadline *deadline; /* may be NULL */
} wr_worlds;

/* How many of a block's worlds to run between looks at the clock. A whole block of heavy trials
 * would be too long. */
static inline size_t wr_worlds_between_clocks(const wr_course *course, size_t worlds)
{
    return course->work < 32 ? worlds : WR_WIDEST_LANES;
}

/* With no name, the widest that this processor has. */
bool wr_choose_kernel(const char *name, const wr_kernel **kernel, wr_error *error);
