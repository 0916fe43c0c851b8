/* Fewer waypoints for almost no length. The arcs of a clearance, curved edges and coasts give a
 * path many slight bends that no one would want to fly. */
#pragma once

#include "maps/paths/navigator.h"

/* Makes two bends that go the same way into one, where the legs beyond them meet, for as long as
 * that is open and adds at most `most_each` metres a time and `most_in_all` together. The cheapest
 * go first. Returns whether any did. */
bool wr_merge_bends(wr_navigator *navigator, wr_points *path, double most_each, double most_in_all);
