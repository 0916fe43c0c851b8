#include "planner/search/round.h"

#include "planner/search/delay.h"
#include "planner/search/detour.h"
#include "planner/search/refine.h"

#include <omp.h>

/* A round, or one rank's part in it. */
typedef struct shift {
    wr_search *search;
    wr_rank rank;
    uint64_t work_left;
    double seconds_left;
    wr_scored_route *parents[WR_MOST_TASKS]; /* on the other ranks, which own these */
} shift;

/* The tasks of a round write to different things: their own finds, or rows of the lattice. */
static void do_task(wr_agenda *agenda, wr_route_scorer *scorer, wr_task *task)
{
    switch (task->kind) {
    case WR_ASSESS_SHORTEST:
        task->finds[0] = wr_route_scorer_route(scorer, &task->route->spec);
        if (task->finds[0]) {
            wr_route_scorer_assess(scorer, task->finds[0]);
        }
        break;
    case WR_RESUME:
        task->finds[0] = wr_resume(scorer, &agenda->saved_routes->list.items[task->which]);
        break;
    case WR_TRY_SCHEDULE:
        task->finds[0] = wr_route_scorer_finish(
            scorer, &(wr_route_spec){task->route->spec.controls, task->which, WR_BALANCED});
        break;
    case WR_PLACE_NODES:
        wr_lattice_place_nodes(&agenda->lattice, scorer, (int)task->which, WR_MOST_TASKS);
        break;
    case WR_LINK_NODES:
        wr_lattice_link_nodes(&agenda->lattice, scorer, (int)task->which, WR_MOST_TASKS);
        break;
    case WR_FIND_WAYS:
        wr_find_ways(scorer, &agenda->lattice, &task->ways, task->finds);
        break;
    case WR_FIND_THREATS:
        agenda->threat_count = wr_route_scorer_threats(scorer, task->route, agenda->threats);
        break;
    case WR_TRY_DETOUR:
        task->finds[0] =
            wr_make_detour(scorer, task->route, &agenda->threats[task->which / WR_DETOURS],
                           task->which % WR_DETOURS);
        break;
    case WR_TRY_STRIKE:
        task->finds[0] =
            wr_make_visit(scorer, task->route,
                          scorer->training->map->scenario->agent_model.agents[task->which].place);
        break;
    case WR_TRY_DELAY:
        task->finds[0] = wr_make_delay(scorer, task->route, &agenda->threats[0], task->which);
        break;
    case WR_TRY_SWING:
        task->finds[0] = wr_make_swing(scorer, task->route, task->which);
        break;
    case WR_REFINE:
        task->finds[0] = wr_refine(scorer, task->route, task->ways.risk_weight);
        break;
    }
}

/* The tasks are dealt round the ranks. */
static bool do_own_tasks(const shift *s, const wr_deadline *deadline)
{
    wr_search *search = s->search;
    int threads = search->training.settings->options.threads;
    uint64_t work_left = s->work_left;
    bool ok = true;

#pragma omp parallel for num_threads(threads) if (search->task_count > 1 && threads > 1)           \
    schedule(dynamic)
    for (size_t i = s->rank.rank; i < search->task_count; i += s->rank.size) {
        wr_route_scorer *scorer = &search->scorers[omp_get_thread_num()];
        wr_task *task = &search->tasks[i];

        wr_route_scorer_begin_task(scorer, deadline, work_left);
        scorer->may_be_late = task->may_be_late;
        do_task(&search->agenda, scorer, task);
        task->was_stopped = wr_route_scorer_must_stop(scorer);
        task->work = scorer->work;

        /* One thread knows what the earlier tasks took, and need not begin those that will not
         * count. */
        if (threads == 1) {
            work_left -= wr_fewer(task->work, work_left);
        }
    }

    for (int i = 0; i < threads; i++) {
        ok = ok && !search->scorers[i].out_of_memory;
    }
    return ok;
}

static void serialize_spec(wr_archive archive, wr_route_spec *spec, const wr_scenario *scenario)
{
    size_t risk_weight = spec->risk_weight;

    wr_serialize_list(archive, "controls", &spec->controls);
    wr_serialize_index(archive, "schedule", &spec->schedule, scenario->vehicle.schedule_count);
    wr_serialize_index(archive, "temper", &risk_weight, WR_RISK_WEIGHT_COUNT);
    spec->risk_weight = (wr_risk_weight)risk_weight;
}

static wr_scored_route *redraft(wr_archive archive, wr_route_scorer *scorer)
{
    static const wr_deadline never = {INFINITY, NULL};
    wr_route_spec spec = {0};
    wr_scored_route *route = NULL;

    serialize_spec(archive, &spec, scorer->training->map->scenario);
    if (wr_archive_expects(archive, spec.controls.count > 1, "controls")) {
        wr_route_scorer_begin_task(scorer, &never, WR_UNLIMITED);
        scorer->may_be_late = true;
        route = wr_route_scorer_route(scorer, &spec);
        wr_archive_allocated(archive, !wr_route_scorer_must_stop(scorer));
        wr_archive_expects(archive, route != NULL, "controls");
    }
    free(spec.controls.items);
    return route;
}

void wr_serialize_route(wr_archive archive, wr_route_scorer *scorer, wr_scored_route **route)
{
    wr_scored_route *d = archive.is_reading ? redraft(archive, scorer) : *route;

    if (!d) {
        return;
    }
    if (!archive.is_reading) {
        serialize_spec(archive, &d->spec, d->course.scenario);
    }

    int tried_by = (int)d->tried_by;
    wr_serialize_number(archive, "worth", &d->fitness);
    wr_serialize_number(archive, "harm", &d->harm);
    wr_serialize_count(archive, "family", &d->family);
    wr_serialize_words(archive, "samples", d->samples, sizeof d->samples);
    wr_serialize_count(archive, "id", &d->id);
    wr_serialize_int(archive, "level", &d->level);
    wr_serialize_int(archive, "idle", &d->idle);
    wr_serialize_flag(archive, "is_final", &d->is_final);
    wr_serialize_flag(archive, "is_kept", &d->is_kept);
    wr_serialize_int(archive, "tried_by", &tried_by);
    d->tried_by = (unsigned)tried_by;

    if (archive.is_reading && !wr_archive_ok(archive)) {
        wr_scored_route_free(d);
    } else {
        *route = d;
    }
}

/* Those that start from a route can be sent away. The lattice stays on rank 0. */
static bool can_be_shared(const wr_search *search)
{
    wr_task_kind kind = search->tasks[0].kind;

    return search->task_count > (size_t)search->training.settings->options.threads &&
           (kind == WR_REFINE || kind == WR_TRY_DETOUR || kind == WR_TRY_STRIKE ||
            kind == WR_TRY_SCHEDULE);
}

static void serialize_orders(wr_archive archive, void *state)
{
    shift *s = state;
    wr_search *search = s->search;

    wr_serialize_count(archive, "work_left", &s->work_left);
    wr_serialize_number(archive, "seconds_left", &s->seconds_left);
    wr_serialize_agenda(archive, &search->agenda, search->training.map->scenario);
    wr_serialize_index(archive, "task_count", &search->task_count, WR_MOST_TASKS + 1);

    for (size_t i = 0; i < search->task_count; i++) {
        wr_archive item = wr_list_item(archive, "tasks", i);
        wr_task *task = &search->tasks[i];
        int kind = (int)task->kind;
        int risk_weight = (int)task->ways.risk_weight;
        wr_scored_route *parent =
            archive.is_reading ? NULL : wr_pool_find(&search->pool, task->route_id);

        wr_serialize_int(item, "kind", &kind);
        wr_serialize_int(item, "refining_temper", &risk_weight);
        wr_serialize_index(item, "which", &task->which, SIZE_MAX);
        wr_serialize_flag(item, "may_be_late", &task->may_be_late);
        if (!archive.is_reading) {
            wr_serialize_route(item, search->scorers, &parent);
        } else if (i % s->rank.size == s->rank.rank) {
            wr_serialize_route(item, search->scorers, &s->parents[i]);
            *task = (wr_task){(wr_task_kind)kind, s->parents[i], .which = task->which,
                              .ways.risk_weight = (wr_risk_weight)risk_weight,
                              .may_be_late = task->may_be_late};
        }
    }
}

/* Of the tasks that fall to the shift's seat. */
static void serialize_results(wr_archive archive, void *state)
{
    const shift *s = state;

    for (size_t i = s->rank.rank; i < s->search->task_count; i += s->rank.size) {
        wr_archive item = wr_list_item(archive, "results", i / s->rank.size);
        wr_task *task = &s->search->tasks[i];
        bool has_find = task->finds[0] != NULL;

        wr_serialize_count(item, "work", &task->work);
        wr_serialize_flag(item, "was_stopped", &task->was_stopped);
        wr_serialize_flag(item, "has_find", &has_find);
        if (has_find) {
            wr_serialize_route(item, s->search->scorers, &task->finds[0]);
        }
    }
}

static bool share_round(shift *s, const wr_deadline *deadline, wr_error *error)
{
    const wr_worker_group *workers = &s->search->training.settings->workers;
    wr_request_kind request_kind = WR_DO_TASKS;
    wr_text request = {0};

    wr_put(&request, &request_kind, sizeof request_kind);
    bool ok = wr_put_state(&request, serialize_orders, s, error) &&
              wr_ask_workers(workers, &request, error);
    free(request.items);
    if (!ok) {
        return false;
    }

    bool had_memory = do_own_tasks(s, deadline);
    ok = wr_collect(workers, error) && (had_memory || wr_out_of_memory(error));
    for (s->rank.rank = 1; ok && s->rank.rank < s->rank.size; s->rank.rank++) {
        wr_reader reply = wr_reply_of(workers, s->rank.rank);

        ok = wr_take_state(&reply, serialize_results, s, error);
    }
    return ok;
}

bool wr_run_round(wr_search *search, const wr_deadline *deadline, uint64_t work_left,
                  wr_error *error)
{
    size_t ranks = wr_worker_group_size(&search->training.settings->workers);
    shift s = {.search = search, .rank = {0, 1}, .work_left = work_left};

    if (ranks == 1 || !can_be_shared(search)) {
        return do_own_tasks(&s, deadline) || wr_out_of_memory(error);
    }
    s.rank.size = ranks;
    s.seconds_left = wr_seconds_left(deadline);
    return share_round(&s, deadline, error);
}

bool wr_answer_round(wr_search *search, wr_rank rank, wr_reader request, wr_text *reply,
                     wr_error *error)
{
    shift s = {.search = search, .rank = rank};
    double began = wr_now();
    bool ok = wr_take_state(&request, serialize_orders, &s, error);
    wr_deadline deadline = {began + s.seconds_left, NULL};

    if (ok && rank.rank < search->task_count) {
        wr_training_draw_all(&search->training, &search->pool.routes.items[0]->course);
    }
    ok = ok && (do_own_tasks(&s, &deadline) || wr_out_of_memory(error)) &&
         wr_put_state(reply, serialize_results, &s, error);

    for (size_t i = 0; i < WR_MOST_TASKS; i++) {
        wr_scored_route_free(s.parents[i]);
        wr_scored_route_free(search->tasks[i].finds[0]);
        search->tasks[i].finds[0] = NULL;
    }
    return ok;
}
