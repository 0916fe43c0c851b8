/* Wayrank chooses a route under uncertainty and says how sure it is.
 *
 * This includes all the other headers. Load a scenario (scenario.h), run a job on it (plan.h), and
 * read or save the result (result.h, report.h). A function that can fail returns a wr_status
 * (error.h). The guide is docs/reference/c-library.md. */
#ifndef WAYRANK_WAYRANK_H
#define WAYRANK_WAYRANK_H

#define WR_VERSION "0.2.0"

#include "wayrank/cluster.h"
#include "wayrank/compare.h"
#include "wayrank/costs.h"
#include "wayrank/engine.h"
#include "wayrank/execute.h"
#include "wayrank/explain.h"
#include "wayrank/map.h"
#include "wayrank/plan.h"
#include "wayrank/replan.h"
#include "wayrank/report.h"
#include "wayrank/result.h"
#include "wayrank/scenario.h"
#include "wayrank/select.h"
#include "wayrank/trace.h"

#endif
