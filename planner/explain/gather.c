/* Running an explanation's trials: each route for its scores, and the first for its stories too. */
#include "planner/explain/explanation.h"
#include "planner/trials/replicator.h"

#include <string.h>

/* With no number given, the trials get about three seconds' work. */
#define USUAL_WORK 3e7
#define MOST_CELLS 5e7

/* Of a budget. Mining the trials takes about as long again, or longer. */
#define GATHERING_SHARE 0.2

enum {
    LEAST_TRIALS = 2 * WR_BLOCK,
    USUAL_TRIALS = 32768,
};

static bool choose_count(const wr_explanation *e, const wr_sampler *sampler, uint64_t asked,
                         size_t *count, wr_error *error)
{
    double cells = (double)(e->inputs.width + e->route_count);
    double work = (double)wr_sampling_work(sampler, e->routes[0]) + cells;

    for (size_t i = 0; i < e->route_count; i++) {
        work += (double)sampler->courses[e->routes[i]].work;
    }
    *count = asked > 0
                 ? asked
                 : WR_BLOCK *
                       (size_t)(wr_clamp(USUAL_WORK / work, LEAST_TRIALS, USUAL_TRIALS) / WR_BLOCK);
    return asked == 0 || (asked >= LEAST_TRIALS && (double)asked * cells <= MOST_CELLS) ||
           wr_reject(error, "trials: an explanation of this scenario can take from %d to %.0f",
                     LEAST_TRIALS, wr_max(floor(MOST_CELLS / cells), LEAST_TRIALS));
}

static bool make_room(wr_explanation *e, const wr_course *course)
{
    e->columns = wr_arena_allocate(&e->arena, e->inputs.width * e->stride, sizeof(double));

    memcpy(e->bounds, course->scores, sizeof e->bounds);

    bool ok = e->columns && wr_start_risk(&e->risk, course) &&
              wr_start_events(&e->events, e->stride, &e->arena) &&
              wr_start_chain(&e->chain, course, &e->arena);
    for (size_t i = 0; ok && i < e->route_count; i++) {
        e->scores[i] = wr_arena_allocate(&e->arena, e->stride, sizeof(double));
        ok = e->scores[i] != NULL;
    }
    return ok;
}

static bool follow_trial(wr_explanation *e, wr_sampler *sampler, wr_error *error)
{
    const wr_course *course = &sampler->courses[e->routes[0]];
    const wr_journal *journal = &sampler->journal;

    if (!wr_sample(sampler, e->routes[0], WR_COMMON_WORLDS, e->trials, error)) {
        return false;
    }
    wr_read_inputs(&e->inputs, sampler, e->columns + e->trials, e->stride);
    wr_add_to_chain(&e->chain, course, &e->risk, journal);
    e->arrival += (sampler->arrival - e->arrival) / (double)++e->trials;
    return (wr_add_to_risk(&e->risk, course, journal) &&
            wr_add_events(&e->events, journal, &e->arena)) ||
           wr_out_of_memory(error);
}

static bool run_batch(wr_explanation *e, wr_sampler *sampler, wr_replicator *replicator,
                      wr_request *request, wr_error *error)
{
    size_t count =
        wr_fewer(wr_fewer(wr_replicator_batch(replicator, request), e->stride - e->trials),
                 e->trials > LEAST_TRIALS ? e->trials / 2 : LEAST_TRIALS);

    request->first = e->trials;
    request->count = count;

    wr_scores told = wr_replicate(replicator, request, count, &(wr_deadline){INFINITY, NULL});
    const wr_error *fault = wr_replicator_fault(replicator);
    bool ok = !fault || wr_fail(error, fault->status, "%s", fault->message);

    for (size_t i = 0; i < e->route_count; i++) {
        memcpy(e->scores[i] + e->trials, told.scores + i * told.stride, count * sizeof(double));
    }
    for (size_t i = 0; ok && i < count; i++) {
        ok = follow_trial(e, sampler, error);
    }
    return ok;
}

static bool run_trials(wr_explanation *e, wr_sampler *sampler, double deadline, wr_error *error)
{
    const wr_course *courses[WR_MOST_CHOICES];
    size_t alternatives[WR_MOST_CHOICES];
    wr_request request = {.alternatives = alternatives, .alternative_count = e->route_count};
    wr_replicator replicator;

    for (size_t i = 0; i < e->route_count; i++) {
        courses[i] = &sampler->courses[e->routes[i]];
        alternatives[i] = i;
        request.work += courses[i]->work;
    }

    bool ok = wr_replicator_init(&replicator, &sampler->settings, courses, e->route_count) ||
              wr_out_of_memory(error);
    while (ok && e->trials < e->stride && (e->trials < LEAST_TRIALS || wr_now() < deadline)) {
        ok = run_batch(e, sampler, &replicator, &request, error);
    }
    wr_replicator_free(&replicator);
    return ok;
}

/* Those of the routes that were named, and that the result has not judged already. */
static bool gather_notes(wr_explanation *e, const wr_sampler *sampler, size_t named)
{
    wr_notes_append(&e->notes, &e->result->notes);
    for (size_t i = 0; i < named; i++) {
        const wr_route *route = wr_studied_route(e, i);

        if (!wr_is_judged(e->result, route)) {
            wr_warn_of_missing_data(&e->notes, e->scenario, route);
            wr_warn_of_tracks(&e->notes, &sampler->courses[e->routes[i]], route->name);
        }
    }
    return !e->notes.lacked_memory;
}

bool wr_gather_trials(wr_explanation *e, const wr_explain_options *options, wr_error *error)
{
    double deadline = wr_now() + GATHERING_SHARE * options->budget_s;
    wr_sampler sampler;
    bool ok = wr_sampler_open(&sampler, e->scenario, e->result, options->threads, error) &&
              (wr_list_inputs(&sampler, e->routes, e->route_count, &e->inputs) ||
               wr_out_of_memory(error)) &&
              choose_count(e, &sampler, options->trials, &e->stride, error) &&
              (make_room(e, &sampler.courses[e->routes[0]]) || wr_out_of_memory(error)) &&
              run_trials(e, &sampler, deadline, error);

    ok = ok && (gather_notes(e, &sampler, options->against ? 2 : 1) || wr_out_of_memory(error));
    wr_sampler_close(&sampler);
    e->is_hurried = e->trials < e->stride;
    wr_finish_risk(&e->risk);
    return ok;
}
