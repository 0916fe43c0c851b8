/* What the tests of agents share. On PLANE_TRIP and DIRECT, the vehicle is at x = 20 t. */
#pragma once

#include "tests/support.h"

#define AGENT(role, name, properties, at)                                                          \
    FEATURE("'role':'" role "','name':'" name "'," properties, "Point", at)
#define PLACELESS(role, properties)                                                                \
    "{'type':'Feature','properties':{'role':'" role "'," properties "},'geometry':null},"
#define TYPE(name, properties) PLACELESS("type", "'name':'" name "'," properties)
#define EFFECT(source, target, properties)                                                         \
    PLACELESS("effect", "'source':'" source "','target':'" target "'," properties)
#define RULE(name, holders, when, then, properties)                                                \
    PLACELESS("rule", "'name':'" name "','for':'" holders "','when':'" when "','then':'" then      \
                      "'" properties)

/* The trip with these features added. */
const wr_scenario *trip_with(const char *features);

/* For a trip whose chance of arrival is the same in every world. */
double arrival_with(const char *features);

/* Within four standard errors. An arrival lies in [0, 1], so its variance is at most p (1 - p). */
void check_arrival(const wr_scenario *scenario, double expected, const char *file, int line);
#define assert_arrival(features, expected)                                                         \
    check_arrival(trip_with(features), expected, __FILE__, __LINE__)

/* The lines of a trace, as an array. `options` may be NULL. */
const json_t *trace_of(const wr_scenario *scenario, const wr_plan_options *options, uint64_t world);
#define story_of(features) trace_of(trip_with(features), NULL, 0)

/* Of the lines with this event and agent, the one after `skipped` others, or NULL. A NULL agent
 * matches any. */
const json_t *line_of(const json_t *story, const char *event, const char *agent, size_t skipped);
size_t count_of(const json_t *story, const char *event, const char *agent);
#define time_of(story, event, agent, skipped)                                                      \
    number_at(line_of(story, event, agent, skipped), "time")
