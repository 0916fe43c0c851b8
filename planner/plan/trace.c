/* Playing out one world for each drawn route, with a journal. */
#include "planner/plan/trace.h"

#include "base/options.h"
#include "planner/plan/planner.h"
#include "sim/kernel/fire_sample.h"

typedef struct tracer {
    const wr_planner *planner;
    wr_trace *trace;
    wr_hazard_draws *draws;
    wr_event_trial *event_trial;
} tracer;

static bool tell_story(tracer *t, const wr_candidate *candidate, wr_error *error)
{
    const wr_settings *settings = &t->planner->settings;
    const wr_course *course = candidate->course;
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

    story->route = wr_arena_string(&t->trace->arena, candidate->name);
    if (!story->route || !wr_event_trial_fit(&t->event_trial, course)) {
        return wr_out_of_memory(error);
    }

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

    story->places =
        wr_arena_allocate(&t->trace->arena, story->journal.happenings.count, sizeof(wr_point));
    for (size_t i = 0; story->places && i < story->journal.happenings.count; i++) {
        story->places[i] = wr_place_at(course, story->journal.happenings.items[i].progress);
    }

    const wr_error *fault = wr_event_trial_fault(t->event_trial);
    return fault ? wr_fail(error, fault->status, "%s", fault->message)
                 : (story->places && !story->journal.out_of_memory) || wr_out_of_memory(error);
}

static bool tell_stories(const wr_planner *planner, wr_trace *trace, wr_error *error)
{
    const wr_candidates *candidates = &planner->candidates;
    tracer t = {planner, trace, wr_allocate_draws(trace->scenario, 1), NULL};

    trace->stories = wr_arena_allocate(&trace->arena, candidates->list.count, sizeof(wr_story));

    bool ok = (t.draws && trace->stories) || wr_out_of_memory(error);
    for (size_t i = 0; ok && i < candidates->list.count; i++) {
        ok =
            candidates->list.items[i].blockage || tell_story(&t, &candidates->list.items[i], error);
    }
    wr_event_trial_free(t.event_trial);
    free(t.draws);
    return ok && (trace->story_count > 0 ||
                  wr_fail(error, WR_NO_ROUTE, "%s: no feasible route: every drawn route is blocked",
                          trace->scenario->files[0]));
}

wr_status wr_trace_create(const wr_scenario *scenario, const wr_plan_options *options,
                          uint64_t world, wr_trace **trace, wr_error *error)
{
    wr_plan_options own = wr_default_plan_options();
    wr_planner *planner = NULL;
    wr_trace *made = calloc(1, sizeof *made);
    wr_error cause;
    bool ok =
        (made || wr_out_of_memory(&cause)) && wr_adopt_options(&own, sizeof own, options, &cause);

    own.job = WR_JOB_SIMULATE;
    own.cluster = NULL;
    own.checkpoint = NULL;
    ok = ok && wr_planner_create(scenario, &own, &planner, &cause) == WR_OK;
    if (ok) {
        *made = (wr_trace){.scenario = scenario, .seed = own.seed, .world = world};
        ok = tell_stories(planner, made, &cause);
    }
    wr_planner_free(planner);

    if (!ok) {
        wr_trace_free(made);
    }
    *trace = ok ? made : NULL;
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
