#include "tests/planner/execute/missions.h"

wr_execute_options on_news(const char *pressure, const char *route, uint64_t worlds)
{
    wr_execute_options options = wr_default_execute_options();

    options.policies = "news";
    options.thinking = "1ms";
    options.pressures = pressure;
    options.route = route;
    options.trials = worlds;
    options.work = "500000+1e12";
    return options;
}

static void free_execution(void *execution)
{
    wr_execution_free(execution);
}

const wr_execution *executed(const wr_scenario *scenario, const wr_execute_options *options)
{
    wr_execution *execution = NULL;
    wr_error error;

    if (wr_execute(scenario, options, &execution, &error) != WR_OK) {
        fail_at(__FILE__, __LINE__, "%s", error.message);
    }
    return keep(execution, free_execution);
}

const char *execution_as(const wr_execution *execution, const char *format)
{
    char *text = NULL;

    require(wr_execution_format(execution, format, &text, NULL) == WR_OK);
    return keep(text, free);
}

typedef struct player {
    wr_replay replay;
    wr_sampler sampler;
} player;

static void free_player(void *memory)
{
    player *p = memory;

    wr_replay_close(&p->replay);
    wr_sampler_close(&p->sampler);
    free(p);
}

wr_replay *replay_of(const wr_execution *execution)
{
    player *p = calloc(1, sizeof *p);
    wr_error error;

    require(p && wr_sampler_open(&p->sampler, execution->scenario, execution->plan, 1, &error) &&
            wr_replay_open(&p->replay, execution, &p->sampler, &error));
    return keep(p, free_player);
}

void replay(wr_replay *replay, size_t policy, uint64_t world)
{
    wr_error error;

    if (!wr_replay_mission(replay, policy, world, &error)) {
        fail_at(__FILE__, __LINE__, "%s", error.message);
    }
}

const wr_log_entry *logged(const wr_mission_log *mission_log, wr_entry_kind kind, size_t nth)
{
    for (size_t i = 0; i < mission_log->entries.count; i++) {
        if (mission_log->entries.items[i].kind == kind && nth-- == 0) {
            return &mission_log->entries.items[i];
        }
    }
    return NULL;
}
