#include "tests/sim/agents/stories.h"

enum {
    WORLDS = 40000
};

const wr_scenario *trip_with(const char *features)
{
    return scenario_of(text_of(PLANE_TRIP DIRECT "%s", features));
}

double arrival_with(const char *features)
{
    return wr_result_route(simulate(trip_with(features), 8), 0)->arrival;
}

void check_arrival(const wr_scenario *scenario, double expected, const char *file, int line)
{
    check_near(wr_result_route(simulate(scenario, WORLDS), 0)->arrival, expected,
               4 * sqrt(expected * (1 - expected) / WORLDS), file, line);
}

const json_t *trace_of(const wr_scenario *scenario, const wr_plan_options *options, uint64_t world)
{
    wr_trace *trace = NULL;
    char *text = NULL;
    wr_error error;

    if (wr_trace_create(scenario, options, world, &trace, &error) != WR_OK ||
        wr_trace_format(trace, "jsonl", &text, &error) != WR_OK) {
        fail_at(__FILE__, __LINE__, "%s", error.message);
    }
    wr_trace_free(trace);
    keep(text, free);

    for (char *end = strchr(text, '\n'); end && end[1] != '\0'; end = strchr(end, '\n')) {
        *end = ',';
    }
    return parsed(text_of("[%s]", text));
}

const json_t *line_of(const json_t *story, const char *event, const char *agent, size_t skipped)
{
    for (size_t i = 0; i < json_array_size(story); i++) {
        const json_t *line = json_array_get(story, i);
        const char *who = json_string_value(json_object_get(line, "agent"));

        if (strcmp(string_at(line, "event"), event) == 0 &&
            (!agent || (who && strcmp(who, agent) == 0)) && skipped-- == 0) {
            return line;
        }
    }
    return NULL;
}

size_t count_of(const json_t *story, const char *event, const char *agent)
{
    size_t count = 0;

    while (line_of(story, event, agent, count)) {
        count++;
    }
    return count;
}
