/* Running each drawn route in one world, with a journal. */
#include "planner/plan/trace.h"

#include "base/options.h"
#include "planner/plan/planner.h"
#include "sim/kernel/fire_sample.h"

typedef struct tracer {
    wr_planner *planner;
    wr_trace *trace;
    wr_hazard_draws *draws;
    wr_event_trial *event_trial;
} tracer;

static bool trace_route(tracer *t, const wr_candidate *candidate, wr_error *error)
{
    const wr_settings *settings = &t->planner->settings;
    const wr_course *course = candidate->course;
    wr_arena *arena = &t->trace->arena;
    uint32_t supply = settings->options.independent
                          ? WR_OWN_WORLDS + (uint32_t)t->trace->story_count
                          : WR_COMMON_WORLDS;
    size_t lane = t->trace->world % WR_WIDEST_LANES;
    wr_story *story = &t->trace->stories[t->trace->story_count++];
    wr_outcomes outcomes;
    wr_luck luck;
    wr_worlds worlds = {settings->kernel,
                        {t->trace->seed, supply, t->trace->world - lane, WR_WIDEST_LANES},
                        t->draws,
                        &luck,
                        settings->pursuit_step,
                        NULL};

    story->route = wr_arena_string(arena, candidate->name);
    WR_TRY_MEMORY(story->route, error);
    WR_TRY_MEMORY(wr_event_trial_fit(&t->event_trial, course), error);

    settings->kernel->draw_luck(&worlds.range, &luck);
    for (size_t i = 0; i < course->encounters.count; i++) {
        size_t hazard = course->encounters.items[i].hazard;

        settings->kernel->draw(&course->scenario->hazards[hazard], &worlds.range,
                               &t->draws[hazard]);
        wr_spread_fires(course->scenario, &course->scenario->hazards[hazard], &worlds.range, lane,
                        lane + 1, INFINITY, &t->draws[hazard]);
    }
    wr_run_event_trial(course, &worlds, lane, t->event_trial, &story->journal, &outcomes);
    story->score = outcomes.score[lane];
    story->arrival = outcomes.arrival[lane];

    WR_TRY(wr_check_fault(wr_event_trial_fault(t->event_trial), error));
    WR_TRY_MEMORY(!story->journal.out_of_memory, error);
    WR_TRY_MEMORY(wr_arena_new(arena, story->places, story->journal.happenings.count), error);
    for (size_t i = 0; i < story->journal.happenings.count; i++) {
        story->places[i] = wr_place_at(course, story->journal.happenings.items[i].progress);
    }
    return true;
}

static bool trace_routes(tracer *t, const wr_scenario *scenario, const wr_plan_options *given,
                         uint64_t world, wr_error *error)
{
    wr_trace *trace = t->trace;
    wr_plan_options options = wr_default_plan_options();

    WR_TRY_MEMORY(trace && t->draws, error);
    WR_TRY(wr_adopt_options(&options, sizeof options, given, error));
    options.job = WR_JOB_SIMULATE;
    options.cluster = NULL;
    options.checkpoint = NULL;
    WR_TRY(wr_planner_create(scenario, &options, &t->planner, error) == WR_OK);

    const wr_candidates *candidates = &t->planner->candidates;
    if (wr_count_feasible(candidates) == 0) {
        return wr_fail(error, WR_NO_ROUTE, "%s: no feasible route: every drawn route is blocked",
                       scenario->files[0]);
    }

    *trace = (wr_trace){.scenario = scenario, .seed = options.seed, .world = world};
    WR_TRY_MEMORY(wr_arena_new(&trace->arena, trace->stories, candidates->list.count), error);
    for (size_t i = 0; i < candidates->list.count; i++) {
        if (!candidates->list.items[i].blockage) {
            WR_TRY(trace_route(t, &candidates->list.items[i], error));
        }
    }
    return true;
}

wr_status wr_trace_create(const wr_scenario *scenario, const wr_plan_options *options,
                          uint64_t world, wr_trace **trace, wr_error *error)
{
    tracer t = {.trace = calloc(1, sizeof(wr_trace)), .draws = wr_allocate_draws(scenario, 1)};
    wr_error cause;
    bool ok = trace_routes(&t, scenario, options, world, &cause);

    wr_event_trial_free(t.event_trial);
    free(t.draws);
    wr_planner_free(t.planner);
    if (!ok) {
        wr_trace_free(t.trace);
    }
    *trace = ok ? t.trace : NULL;
    return wr_finish(ok, &cause, error);
}

void wr_trace_free(wr_trace *trace)
{
    if (trace) {
        for (size_t i = 0; i < trace->story_count; i++) {
            wr_journal_free(&trace->stories[i].journal);
        }
        wr_arena_free(&trace->arena);
        free(trace);
    }
}
