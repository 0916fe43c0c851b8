/* A planner's state, copied out as a result. */
#include "planner/plan/result.h"

#include "planner/plan/planner.h"

#include <inttypes.h>

typedef struct copier {
    const wr_planner *planner;
    wr_result *result;
    bool out_of_memory;
} copier;

static void *checked(copier *c, void *memory)
{
    c->out_of_memory |= !memory;
    return memory;
}

static const char *copy_text(copier *c, const char *text)
{
    return text ? checked(c, wr_arena_string(&c->result->arena, text)) : NULL;
}

static void copy_times(copier *c, const wr_course *course, wr_route *route)
{
    double *times =
        checked(c, wr_arena_allocate(&c->result->arena, route->waypoint_count, sizeof *times));
    double *dwells =
        checked(c, wr_arena_allocate(&c->result->arena, route->waypoint_count, sizeof *dwells));
    size_t count = 0;

    /* A dwell is the piece before the one that leaves its waypoint. */
    for (size_t i = 0; times && dwells && i < course->pieces.count; i++) {
        const wr_piece *piece = &course->pieces.items[i];

        if (piece->is_waypoint) {
            dwells[count] = count > 0 ? piece[-1].dwell : 0;
            times[count] = dwells[count] > 0 ? piece[-1].time : piece->time;
            count++;
        }
    }
    route->times_s = times;
    route->dwells_s = dwells;
}

static wr_route copy_route(copier *c, size_t index)
{
    const wr_candidate *list = c->planner->candidates.list.items;
    const wr_candidate *candidate = &list[index];

    wr_route route = {
        .name = copy_text(c, candidate->name),
        .status = candidate->blockage ? WR_ROUTE_BLOCKED : WR_ROUTE_OPEN,
        .drawn = candidate->is_drawn,
        .blocked_by = copy_text(c, candidate->blocked_by),
        .blockage = copy_text(c, candidate->blockage),
        .same_as = candidate->twin != index ? copy_text(c, list[candidate->twin].name) : NULL,
        .waypoints = checked(c, wr_arena_copy(&c->result->arena, candidate->itinerary.places,
                                              candidate->itinerary.count, sizeof(wr_point))),
        .waypoint_count = candidate->itinerary.count,
        .length_m = candidate->course->length,
        .duration_s = candidate->course->duration,
        .mean = NAN,
        .interval = {NAN, NAN},
        .arrival = NAN,
        .weighted_mean = NAN,
        .value = NAN,
        .value_interval = {NAN, NAN},
        .versus_best = {NAN, NAN},
        .loss_bounds = {NAN, NAN},
        .arrival_is_exact = candidate->course->arrival_is_certain,
        .speed_mps = candidate->itinerary.schedule.speed,
        .departure_s = candidate->itinerary.schedule.departure,
    };

    copy_times(c, candidate->course, &route);
    return route;
}

static void copy_routes(copier *c, wr_ranked *order)
{
    const wr_candidates *candidates = &c->planner->candidates;

    for (size_t i = 0; i < candidates->list.count; i++) {
        const wr_candidate *candidate = &candidates->list.items[i];

        order[i] = (wr_ranked){candidate->blockage ? INFINITY : candidate->course->length, i};
    }
    if (c->planner->settings.options.job == WR_JOB_ROUTES) {
        wr_sort_ranked(order, candidates->list.count);
    }
    for (size_t i = 0; i < candidates->list.count; i++) {
        c->result->routes[i] = copy_route(c, order[i].index);
        c->result->has_schedules |=
            c->result->routes[i].speed_mps != c->planner->scenario->vehicle.speed ||
            c->result->routes[i].departure_s > 0;
    }
    c->result->had_choice =
        c->result->has_schedules || c->planner->scenario->vehicle.schedule_count > 1;
}

static void copy_estimates(const wr_analysis *analysis, size_t index, wr_route *route)
{
    const wr_alternative *alternative = &analysis->selection.alternatives[index];
    const wr_alternative_state *state = &analysis->states[index];
    wr_estimate mean = wr_estimate_mean(analysis, index);
    wr_estimate value = wr_estimate_criterion(analysis, index);

    route->status = alternative->is_eliminated ? WR_ROUTE_ELIMINATED : WR_ROUTE_OPEN;
    route->trials = state->scores.count;
    route->mean = mean.value;
    route->value = value.value;
    route->arrival = route->trials > 0 ? wr_clamp(state->arrivals.mean, 0, 1) : NAN;
    route->safety = state->screen.safety;
    if (!wr_needs_real_outcomes(&analysis->rules)) {
        route->weighted_mean = alternative->weighted_mean;
    }

    for (size_t end = 0; end < 2; end++) {
        route->interval[end] = mean.interval[end];
        route->value_interval[end] = value.interval[end];
        if (wr_proof_applies(analysis)) {
            route->versus_best[end] = alternative->versus_best[end];
        }
        if (!isnan(analysis->rules.max_loss)) {
            route->loss_bounds[end] = 1 - state->screen.arrival[1 - end];
        }
    }
}

static void copy_histories(copier *c)
{
    const wr_selection_run *selection_run = &c->planner->selection_run;
    wr_estimate_history *histories =
        checked(c, wr_arena_allocate(&c->result->arena, c->planner->candidates.list.count,
                                     sizeof *histories));

    for (size_t i = 0; histories && i < selection_run->analysis.selection.count; i++) {
        histories[selection_run->candidate_of[i]] = selection_run->analysis.histories[i];
    }
    c->result->histories = histories;
}

static bool is_every_route_unsafe(const wr_result *result)
{
    for (size_t i = 0; i < result->summary.route_count; i++) {
        if (!result->routes[i].blockage && result->routes[i].safety != WR_SAFETY_UNSAFE) {
            return false;
        }
    }
    return true;
}

static void summarise_choice(copier *c)
{
    const wr_planner *planner = c->planner;
    const wr_analysis *analysis = &planner->selection_run.analysis;
    const wr_selection *selection = &analysis->selection;
    wr_summary *summary = &c->result->summary;
    wr_route *best = &c->result->routes[wr_chosen_candidate(planner)];

    summary->method = planner->settings.rules.procedure->name;
    summary->max_loss = planner->settings.rules.max_loss;
    if (planner->has_selection_run) {

        summary->branch = selection->branch;
        summary->constant = selection->constant;
        summary->gap = wr_proven_gap(analysis);
        summary->assumes = selection->assumes;
        if (selection->is_finished && !selection->procedure->spends_budget) {
            summary->stop = WR_STOP_FINISHED;
        }
    }
    if (planner->has_selection_run ? !wr_has_choice(analysis) : !isnan(summary->max_loss)) {
        summary->none_is_safe = is_every_route_unsafe(c->result);
        return;
    }

    best->status = WR_ROUTE_BEST;
    summary->best = best;
    if (!planner->settings.options.drawn_only) {
        summary->shortest = &c->result->routes[planner->candidates.shortest];
        summary->safest = &c->result->routes[planner->candidates.leaders[WR_AVOIDS_ALL]];
    }
    c->out_of_memory |= !wr_find_trade_off(c->result, planner->scenario);
}

static char *describe_work(const wr_planner *planner, wr_arena *arena)
{
    char *work = wr_describe_work(arena, planner->search.work, &planner->selection_run.analysis);

    if (work && planner->settings.search_allowance != WR_UNLIMITED) {
        work = wr_arena_format(arena, "%s/%" PRIu64, work, planner->settings.search_allowance);
    }

    return work && planner->selection_run.coarsening > 1
               ? wr_arena_format(arena, "%s:%d", work, (int)planner->selection_run.coarsening)
               : work;
}

static double altitude_for_missions(const wr_scenario *scenario)
{
    const wr_vehicle *vehicle = &scenario->vehicle;

    if (vehicle->datum != WR_ABOVE_SEA) {
        return scenario->start_feature->values[WR_START_ALTITUDE].given ? vehicle->altitude : NAN;
    }
    return vehicle->level -
           wr_height_at(scenario->terrain, &scenario->frame, scenario->stations[0].place);
}

static wr_stop find_search_stop(const wr_planner *planner)
{
    if (planner->search.is_complete) {
        return WR_STOP_FINISHED;
    }
    if (planner->was_search_cancelled || planner->phase == WR_PHASE_SEARCH) {
        return WR_STOP_CANCELLED;
    }
    return planner->settings.options.budget_s < INFINITY ? WR_STOP_DEADLINE : WR_STOP_WORK;
}

static void summarise(copier *c)
{
    const wr_planner *planner = c->planner;
    const wr_plan_options *options = &planner->settings.options;
    const wr_rules *rules = &planner->settings.rules;
    const wr_analysis *analysis = &planner->selection_run.analysis;

    c->result->criterion = rules->criterion;
    c->result->search_stop = find_search_stop(planner);
    c->result->score_scale = rules->criterion == WR_BY_MEAN ? rules->settings.indifference
                                                            : wr_stakes(planner->scenario) / 400;
    c->result->summary = (wr_summary){
        .job = options->job,
        .stop = planner->runner.is_done ? planner->stop : WR_STOP_CANCELLED,
        .seed = options->seed,
        .trials = analysis->trials,
        .work = checked(c, describe_work(planner, &c->result->arena)),
        .route_count = planner->candidates.list.count,
        .constant = NAN,
        .independent = options->independent || analysis->request.independent,
        .search_complete = planner->search.is_complete,
        .confidence = options->confidence,
        .indifference = rules->settings.indifference,
        .gap = NAN,
        .late = planner->is_late,
        .interrupted = wr_is_cancelled(&planner->runner),
        .altitude_m = altitude_for_missions(planner->scenario),
        .follows_ground = planner->scenario->vehicle.datum == WR_ABOVE_GROUND,
        .pursuit_step =
            planner->has_selection_run && planner->scenario->agent_model.patrol_count > 0
                ? planner->selection_run.routes.pursuit_step
                : NAN,
        .is_coarsened = planner->selection_run.coarsening > 1,
        .threads = options->threads,
        .vector_path = planner->settings.kernel->name,
        .criterion = wr_criterion_name(rules->criterion),
        .tail = rules->tail,
        .max_loss = NAN,
    };
    if (options->job == WR_JOB_PLAN) {
        summarise_choice(c);
    }
}

static void assume_unless(wr_result *result, bool given, wr_assumption assumption)
{
    if (!given) {
        result->assumptions[result->assumption_count++] = assumption;
    }
}

static void add_assumptions(copier *c)
{
    const wr_scenario *scenario = c->planner->scenario;
    const wr_settings *settings = &c->planner->settings;
    const wr_value *start = scenario->start_feature->values;
    const wr_vehicle *vehicle = &scenario->vehicle;

    assume_unless(c->result,
                  scenario->goal_feature && scenario->goal_feature->values[WR_GOAL_REWARD].given,
                  (wr_assumption){"reward", vehicle->reward, ""});
    assume_unless(c->result, start[WR_START_LOSS_COST].given,
                  (wr_assumption){"loss_cost", vehicle->loss_cost, ""});
    assume_unless(c->result, start[WR_START_TIME_COST].given,
                  (wr_assumption){"time_cost", vehicle->time_cost,
                                  "/s (the direct trip costs a tenth of the reward)"});
    assume_unless(c->result,
                  !settings->assumed_indifference || settings->options.job != WR_JOB_PLAN,
                  (wr_assumption){"indifference", settings->rules.settings.indifference, ""});
    assume_unless(c->result, !settings->assumed_work || !settings->rules.procedure->spends_budget,
                  (wr_assumption){"budget", WR_DEFAULT_REPLICATIONS, " trials a route"});
}

static bool copy_out(const wr_planner *planner, wr_result *result)
{
    const wr_scenario *scenario = planner->scenario;
    size_t count = planner->candidates.list.count;
    copier c = {planner, result, false};
    wr_ranked *order = checked(&c, wr_arena_allocate(&result->arena, count, sizeof *order));

    result->frame = scenario->frame;
    result->routes = checked(&c, wr_arena_allocate(&result->arena, count, sizeof(wr_route)));
    result->stations = checked(
        &c, wr_arena_allocate(&result->arena, scenario->station_count, sizeof(wr_named_place)));
    WR_TRY(order && result->routes && result->stations);

    for (; result->station_count < scenario->station_count; result->station_count++) {
        const wr_station *station = &scenario->stations[result->station_count];

        result->stations[result->station_count] =
            (wr_named_place){copy_text(&c, station->feature->name), station->place};
    }

    wr_notes_append(&result->notes, &scenario->notes);
    copy_routes(&c, order);
    WR_TRY(!c.out_of_memory);
    for (size_t i = 0;
         planner->has_selection_run && i < planner->selection_run.analysis.selection.count; i++) {
        copy_estimates(&planner->selection_run.analysis, i,
                       &result->routes[planner->selection_run.candidate_of[i]]);
    }
    if (planner->selection_run.analysis.histories) {
        copy_histories(&c);
    }
    summarise(&c);
    c.out_of_memory |= !wr_add_warnings(result, planner);
    c.out_of_memory |= !wr_add_advice(result, planner);
    add_assumptions(&c);
    result->summary.seconds = wr_seconds_spent(&planner->runner);
    return !c.out_of_memory;
}

static bool make_result(wr_planner *planner, wr_result **result, wr_error *error)
{
    const wr_settings *settings = &planner->settings;

    WR_TRY(wr_check_fault(&planner->runner.failure, error));
    if (planner->phase == WR_PHASE_SEARCH && !settings->options.drawn_only) {
        WR_TRY_MEMORY(wr_set_generated_candidates(&planner->candidates, &planner->map,
                                                  &planner->search.pool,
                                                  settings->search_allowance),
                      error);
    }
    *result = calloc(1, sizeof **result);
    WR_TRY_MEMORY(*result, error);
    WR_TRY_MEMORY(copy_out(planner, *result), error);
    return true;
}

wr_status wr_planner_result(wr_planner *planner, wr_result **result, wr_error *error)
{
    wr_result *made = NULL;
    wr_error cause;
    bool ok = make_result(planner, &made, &cause);

    if (!ok) {
        wr_result_free(made);
    }
    *result = ok ? made : NULL;
    return wr_finish(ok, &cause, error);
}

const wr_route *wr_foremost_route(const wr_result *result)
{
    const wr_route *first = NULL;

    for (const wr_route *r = result->routes; r < result->routes + result->summary.route_count;
         r++) {
        if (!r->blockage &&
            (!first || (r->trials > 0 ? !(r->mean <= first->mean)
                                      : first->trials == 0 && r->length_m < first->length_m))) {
            first = r;
        }
    }
    return result->summary.best ? result->summary.best : first;
}

const wr_summary *wr_result_summary(const wr_result *result)
{
    return &result->summary;
}

const wr_route *wr_result_route(const wr_result *result, size_t index)
{
    return index < result->summary.route_count ? &result->routes[index] : NULL;
}

const wr_route *wr_result_trade_off(const wr_result *result, size_t index)
{
    return index < result->trade_off_count ? result->trade_off[index] : NULL;
}

const char *wr_result_warning(const wr_result *result, size_t index)
{
    return wr_sentence_at(&result->notes.warnings, index);
}

void wr_result_free(wr_result *result)
{
    if (result) {
        wr_notes_free(&result->notes);
        wr_arena_free(&result->arena);
        free(result);
    }
}
