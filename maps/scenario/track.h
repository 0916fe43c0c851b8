/* A hazard that follows a timed track, as a storm does in a forecast. */
#ifndef WR_MAPS_SCENARIO_TRACK_H
#define WR_MAPS_SCENARIO_TRACK_H

#include "maps/scenario/hazard.h"

/* Fills in the stages from the feature's line and its `times`. Before the first time and after
 * the last, the hazard stands at that end. */
bool wr_stage_track(wr_hazard *hazard, const wr_frame *frame, wr_arena *arena, wr_error *error);

#endif
