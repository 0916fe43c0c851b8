/* A feature's values in words. */
#ifndef WR_REPORT_FORMATS_SCENARIO_H
#define WR_REPORT_FORMATS_SCENARIO_H

#include "maps/scenario/feature.h"

void wr_describe_value(const wr_value *value, const wr_property *property, wr_text *text);

#endif
