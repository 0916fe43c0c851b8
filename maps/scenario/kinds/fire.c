/* A fire, whose core is where it is lit. The loader lays its grid once all the winds are known. */
#include "maps/scenario/kinds/kinds.h"

static bool accepts(const wr_feature *feature)
{
    return feature->role == WR_ROLE_FIRE;
}

const wr_hazard_kind wr_fire_kind = {
    .accepts = accepts, .prepare = wr_prepare_core, .spreads = true};
