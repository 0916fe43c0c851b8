/* Trials in which agents act, played event by event. playout.h has their insides. */
#ifndef WR_SIM_AGENTS_TRIAL_H
#define WR_SIM_AGENTS_TRIAL_H

#include "sim/agents/journal.h"
#include "sim/kernel/kernel.h"

typedef struct wr_playout wr_playout;

/* Makes room for this course as well as the earlier ones. *playout begins as NULL, and serves one
 * scenario. False when memory runs out. */
bool wr_playout_fit(wr_playout **playout, const wr_course *course);
void wr_playout_free(wr_playout *playout);

/* Overwrites the outcomes of those of worlds `first` to `end` - 1 in which the route meets an
 * agent. False if the deadline cut that short. */
bool wr_play_out_block(const wr_course *course, const wr_worlds *worlds, size_t first, size_t end,
                       wr_playout *playout, wr_outcomes *outcomes);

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
