/* Trials in a block of worlds. The vector path runs them all as if no agent stirred, and those in
 * which one does are then played out event by event. */
#ifndef WR_SIM_TRIALS_H
#define WR_SIM_TRIALS_H

#include "base/job/clock.h"
#include "sim/agents/journal.h"
#include "sim/kernel/kernel.h"

/* A pursuer takes new aim each time that the vehicle could have moved this share of the distance
 * between them. */
#define WR_USUAL_PURSUIT_STEP 0.15

typedef struct wr_worlds {
    const wr_kernel *kernel;
    wr_world_range range;
    const wr_hazard_draws *draws; /* as the kernel's run takes them; a shadow needs none */
    const wr_luck *luck;          /* NULL to average the loss out */
    double pursuit_step;
    const wr_deadline *deadline; /* may be NULL */
} wr_worlds;

/* Of worlds `first` to `end` - 1, both multiples of WR_WIDEST_LANES. Trials among many agents look
 * at the deadline as they go, and give false if it cut them short. */
bool wr_run_trials(const wr_course *course, const wr_worlds *worlds, size_t first, size_t end,
                   wr_workspace *workspace, wr_outcomes *outcomes);

/* The event path alone, for one world, whether or not any agent stirs. The playout must have been
 * fitted to the course. `journal` may be NULL. */
void wr_play_out(const wr_course *course, const wr_worlds *worlds, size_t world,
                 wr_playout *playout, wr_journal *journal, wr_outcomes *outcomes);

/* What an agent drew in the world that was last played out. Its `exists` is 1 or 0. */
double wr_played_value(wr_playout *playout, const wr_agent *agent, size_t property);
wr_point wr_played_offset(wr_playout *playout, const wr_agent *agent);

/* NULL unless some trial had to be cut short because its events would not end. */
const wr_error *wr_playout_fault(const wr_playout *playout);

#endif
