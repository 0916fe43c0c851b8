/* A caller's observation, checked and put into a belief. */
#pragma once

#include "planner/replan/belief.h"
#include "wayrank/replan.h"

bool wr_take_observation(wr_belief *belief, const wr_observation *observation, wr_error *error);

bool wr_check_reported_place(const wr_frame *frame, wr_point place, wr_error *error);
bool wr_check_time(double time, wr_error *error);
