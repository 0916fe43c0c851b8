/* A feature's values in words. */
#pragma once

#include "maps/scenario/feature.h"

void wr_describe_value(const wr_value *value, const wr_property *property, wr_text *text);
