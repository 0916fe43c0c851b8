#include "planner/replan/belief.h"

#include "sim/course/pieces.h"

#include <string.h>

bool wr_belief_init(wr_belief *belief, const wr_prior *prior)
{
    *belief = (wr_belief){
        .prior = prior,
        .notions = wr_allocate(prior->scenario->hazard_count, sizeof(wr_notion)),
        .forecasts = wr_allocate(prior->scenario->fire_count, sizeof(wr_forecasts)),
    };
    return belief->notions && belief->forecasts && wr_forget_all(belief);
}

void wr_belief_free(wr_belief *belief)
{
    for (size_t i = 0; belief->notions && i < belief->prior->scenario->hazard_count; i++) {
        free(belief->notions[i].forms.items);
    }
    for (size_t i = 0; belief->forecasts && i < belief->prior->scenario->fire_count; i++) {
        wr_forecasts_free(&belief->forecasts[i]);
    }
    free(belief->notions);
    free(belief->forecasts);
    wr_arena_free(&belief->arena);
}

/* As tight as the forms allow, so that a course can cull by them. */
static void bound_forms(wr_hazard *hazard)
{
    const wr_form *end = hazard->forms + hazard->form_count;
    wr_box offsets = WR_EMPTY_BOX;
    wr_box velocities = WR_EMPTY_BOX;

    for (const wr_form *f = hazard->forms; f < end; f++) {
        offsets = wr_box_with(offsets, f->offset);
        velocities = wr_box_with(velocities, f->velocity);
    }
    hazard->centre = hazard->is_shadow ? (wr_point){0, 0} : wr_box_centre(offsets);
    hazard->drift = wr_box_centre(velocities);
    hazard->reach = hazard->reach_growth = 0;
    hazard->acts = WR_NO_SPAN;

    for (const wr_form *f = hazard->forms; f < end; f++) {
        double radius = hazard->is_shadow ? wr_notices_within(hazard->agent) : f->radius;

        hazard->reach = wr_max(hazard->reach, wr_distance(f->offset, hazard->centre) + radius);
        hazard->reach_growth =
            wr_max(hazard->reach_growth, wr_distance(f->velocity, hazard->drift) + f->growth);
        hazard->acts = (wr_span){wr_min(hazard->acts.enter, f->acts.enter),
                                 wr_max(hazard->acts.leave, f->acts.leave)};
    }
    hazard->moves_or_grows = hazard->fire || hazard->stage_count > 1 ||
                             hazard->reach_growth + wr_norm(hazard->drift) > 0;
}

static bool set_agent(wr_belief *belief, const wr_hazard *shadow)
{
    wr_agent *agent = &belief->scenario.society.agents[shadow->agent->index];
    wr_value *values = (wr_value *)agent->values;

    if (values == agent->feature->values) {
        values = wr_arena_copy(&belief->arena, values, WR_AGENT_PROPERTY_COUNT, sizeof *values);
    }
    if (values) {
        values[WR_AGENT_EXISTS].amount = wr_constant(shadow->exists);
        agent->values = values;
        agent->belief = shadow;
        agent->is_fixed = shadow->form_count == 1 && wr_norm(shadow->forms->offset) == 0;
    }
    return values != NULL;
}

static bool set_forms(wr_belief *belief, size_t index, double exists, const wr_form *forms,
                      size_t count)
{
    wr_hazard *hazard = &belief->scenario.hazards[index];

    hazard->exists = exists;
    hazard->forms = forms;
    hazard->form_count = count;
    hazard->is_certain = exists == 1 && count == 1 &&
                         wr_hazard_value(hazard, WR_HAZARD_RATE)->kind == WR_CONSTANT &&
                         wr_hazard_value(hazard, WR_HAZARD_COST_RATE)->kind == WR_CONSTANT;
    bound_forms(hazard);
    return !hazard->is_shadow || set_agent(belief, hazard);
}

static bool rule_out(wr_belief *belief, size_t index)
{
    belief->notions[index].is_seen = false;
    belief->notions[index].untouched = 0;
    return set_forms(belief, index, 0, belief->prior->hazards[index].forms, 1);
}

bool wr_forget_all(wr_belief *belief)
{
    const wr_scenario *given = belief->prior->scenario;
    wr_scenario *believed = &belief->scenario;
    wr_forecasts *forecasts = belief->forecasts;

    wr_arena_free(&belief->arena);
    *believed = *given;
    believed->route_count = 0;
    believed->notes.notes.count = 0; /* but its warnings hold for every replan */
    believed->hazards =
        wr_arena_copy(&belief->arena, given->hazards, given->source_count, sizeof(wr_hazard));
    believed->society.agents = wr_arena_copy(&belief->arena, given->society.agents,
                                             given->society.agent_count, sizeof(wr_agent));

    bool ok = believed->hazards && believed->society.agents;
    for (size_t i = 0; ok && i < given->hazard_count; i++) {
        wr_hazard *hazard = &believed->hazards[i];
        wr_notion *notion = &belief->notions[i];

        notion->is_seen = false;
        notion->first.time = notion->latest.time = -INFINITY;
        notion->latest.fire = wr_no_fire_news();
        notion->forms.count = 0;
        notion->untouched = 1;
        hazard->agent = hazard->agent ? &believed->society.agents[hazard->agent->index] : NULL;

        /* To spread fresh fires for every replan would take too long. */
        if (hazard->fire) {
            notion->forecasts = forecasts++;
            ok = set_forms(belief, i, hazard->exists, belief->prior->hazards[i].forms,
                           belief->prior->hazards[i].count);
        }
    }
    return ok;
}

static bool forecast(wr_belief *belief, size_t index, double exists)
{
    wr_notion *notion = &belief->notions[index];

    notion->forms.count = wr_reserve(&notion->forms, WR_MOST_FORECASTS)
                              ? wr_forecast_fire(notion->forecasts, belief->prior, index,
                                                 &notion->latest.fire, notion->forms.items)
                              : 0;
    return notion->forms.count > 0 &&
           set_forms(belief, index, exists, notion->forms.items, notion->forms.count);
}

/* Two places give a velocity, if that is one which the scenario allows. A hazard whose place at
 * time 0 is certain needs only one. */
static wr_point infer_velocity(const wr_hazard *given, const wr_notion *notion)
{
    const wr_sighting *now = &notion->latest;
    bool began_on_mark = wr_number_of(given->feature, WR_HAZARD_POSITION_ERROR) +
                             wr_number_of(given->feature, WR_HAZARD_POSITION_SD) ==
                         0;
    wr_point travel = began_on_mark ? now->displacement
                                    : wr_subtract(now->displacement, notion->first.displacement);
    wr_point velocity =
        wr_scale(travel, 1 / (now->time - (began_on_mark ? 0 : notion->first.time)));

    return wr_distance(velocity, given->drift) <= given->reach_growth ? velocity
                                                                      : (wr_point){NAN, NAN};
}

static wr_form form_as_seen(wr_form guess, const wr_sighting *seen, wr_point velocity)
{
    wr_form form = guess;
    double time = seen->time;

    form.velocity = isnan(velocity.x) ? guess.velocity : velocity;
    form.growth = isnan(seen->growth) ? guess.growth : seen->growth;
    if (!isnan(seen->displacement.x)) {
        form.offset = wr_subtract(seen->displacement, wr_scale(form.velocity, time));
    }
    if (!isnan(seen->radius)) {
        form.radius = seen->radius - form.growth * time;
    }
    form.acts = (wr_span){0, guess.acts.leave > time ? guess.acts.leave : INFINITY};
    return form;
}

static bool are_same(const wr_form *a, const wr_form *b)
{
    return wr_same_point(a->offset, b->offset) && wr_same_point(a->velocity, b->velocity) &&
           a->radius == b->radius && a->growth == b->growth && a->acts.leave == b->acts.leave;
}

/* Guesses that would have ended by now are dropped, unless all would. */
static bool take_shape(wr_belief *belief, size_t index)
{
    const wr_possibilities *guesses = &belief->prior->hazards[index];
    wr_notion *notion = &belief->notions[index];
    const wr_sighting *seen = &notion->latest;
    wr_point velocity = isnan(seen->velocity.x)
                            ? infer_velocity(&belief->prior->scenario->hazards[index], notion)
                            : seen->velocity;
    bool is_one = true;

    notion->forms.count = 0;
    for (int pass = 0; pass < 2 && notion->forms.count == 0; pass++) {
        for (const wr_form *guess = guesses->forms; guess < guesses->forms + guesses->count;
             guess++) {
            if (pass == 0 && guess->acts.leave <= seen->time) {
                continue;
            }
            if (!wr_push(&notion->forms, form_as_seen(*guess, seen, velocity))) {
                return false;
            }
            is_one &= are_same(notion->forms.items, &notion->forms.items[notion->forms.count - 1]);
        }
    }
    notion->forms.count = is_one ? 1 : notion->forms.count;
    return set_forms(belief, index, 1, notion->forms.items, notion->forms.count);
}

bool wr_believe(wr_belief *belief, const wr_sighting *sighting)
{
    size_t index = sighting->hazard;
    wr_notion *notion = &belief->notions[index];

    if (sighting->time < notion->latest.time) {
        return true;
    }
    notion->latest = *sighting;
    if (!sighting->exists) {
        return rule_out(belief, index);
    }
    if (!notion->is_seen || isnan(notion->first.displacement.x)) {
        notion->first = *sighting;
    }
    notion->is_seen = true;
    return belief->scenario.hazards[index].fire ? forecast(belief, index, 1)
                                                : take_shape(belief, index);
}

/* A fire that goes by the scenario's winds is forecast afresh once they are all known. */
static bool blow_on_fires(wr_belief *belief)
{
    const wr_scenario *believed = &belief->scenario;
    bool ok = true;

    for (size_t i = 0; ok && i < belief->prior->scenario->hazard_count; i++) {
        const wr_fire *fire = believed->hazards[i].fire;
        wr_notion *notion = &belief->notions[i];
        wr_point wind = {0, 0};

        if (!fire || fire->wind_count == 0 || notion->is_seen || believed->hazards[i].exists == 0) {
            continue;
        }
        for (size_t w = believed->hazard_count; w < believed->source_count; w++) {
            wind =
                believed->hazards[w].is_certain
                    ? wr_add(wind, wr_typical_wind(&believed->hazards[w],
                                                   wr_raster_wind(believed, &believed->hazards[w],
                                                                  fire->grid.origin)))
                    : (wr_point){NAN, NAN};
        }
        notion->latest.fire.blaze.wind = wind;
        notion->latest.fire.time = -INFINITY;
        notion->untouched = 1;
        ok = isnan(wind.x) || forecast(belief, i, belief->prior->scenario->hazards[i].exists);
    }
    return ok;
}

bool wr_feel_wind(wr_belief *belief, size_t wind, wr_point velocity, double scale)
{
    return wr_pin_wind(&belief->scenario.hazards[wind], velocity, scale, &belief->arena) &&
           blow_on_fires(belief);
}

bool wr_discover(wr_belief *belief, const wr_feature *feature, wr_error *error)
{
    wr_scenario *believed = &belief->scenario;
    size_t index = believed->hazard_count;
    wr_hazard found;

    if (!wr_hazard_prepare(feature, 0, &believed->frame, believed->stations[0].place,
                           &belief->arena, &found, error)) {
        return false;
    }
    for (size_t i = belief->prior->scenario->hazard_count; i < believed->hazard_count; i++) {
        if (strcmp(believed->hazards[i].feature->name, feature->name) == 0) {
            believed->hazards[i] = found;
            return true;
        }
    }

    wr_hazard *hazards =
        wr_arena_allocate(&belief->arena, believed->source_count + 1, sizeof *hazards);
    if (!hazards) {
        return wr_out_of_memory(error);
    }
    for (size_t i = 0; i < believed->source_count; i++) {
        hazards[i + (i >= index)] = believed->hazards[i];
        if (hazards[i].is_shadow && hazards[i].agent->belief) {
            believed->society.agents[hazards[i].agent->index].belief = &hazards[i];
        }
    }
    hazards[index] = found;
    believed->hazards = hazards;
    believed->hazard_count++;
    believed->source_count++;
    return true;
}

static wr_possibilities remaining(const wr_belief *belief, size_t index)
{
    const wr_notion *notion = &belief->notions[index];

    return notion->forms.count > 0
               ? (wr_possibilities){notion->forms.items, notion->forms.count, NULL}
               : belief->prior->hazards[index];
}

const wr_form *wr_likely_form(const wr_belief *belief, size_t hazard)
{
    return remaining(belief, hazard).forms;
}

static bool may_be_missed(const wr_belief *belief, const wr_view *view, size_t index)
{
    const wr_hazard *given = &belief->prior->scenario->hazards[index];

    return !belief->notions[index].is_seen && belief->notions[index].untouched > 0 &&
           (view->encounters.items[index] || given->fire) && wr_is_in_doubt(given);
}

/* By Bayes's rule: it is either absent, or present in a form that would not have been seen. */
static bool narrow(wr_belief *belief, const wr_view *view, size_t index, wr_span window)
{
    wr_notion *notion = &belief->notions[index];
    wr_possibilities before = remaining(belief, index);
    double chance = belief->prior->scenario->hazards[index].exists;
    size_t kept = 0;

    if (!wr_reserve(&notion->forms, before.count)) {
        return false;
    }
    for (size_t i = 0; i < before.count; i++) {
        wr_span seen = wr_in_view(view, index, &before.forms[i], window);

        if (seen.enter > seen.leave) {
            notion->forms.items[kept++] = before.forms[i];
        }
    }
    if (kept == before.count || kept == 0) {
        return kept > 0 || rule_out(belief, index);
    }

    notion->forms.count = kept;
    notion->untouched *= (double)kept / (double)before.count;
    return set_forms(belief, index,
                     chance * notion->untouched / (chance * notion->untouched + (1 - chance)),
                     notion->forms.items, kept);
}

bool wr_look_in_vain(wr_belief *belief, const wr_view *view, wr_span window)
{
    for (size_t i = 0; i < belief->prior->scenario->hazard_count; i++) {
        if (may_be_missed(belief, view, i) && !narrow(belief, view, i, window)) {
            return false;
        }
    }
    return true;
}

double wr_ruled_out_at(const wr_belief *belief, const wr_view *view, size_t hazard, double since)
{
    wr_possibilities left = remaining(belief, hazard);
    double last = may_be_missed(belief, view, hazard) ? since : INFINITY;

    for (size_t i = 0; i < left.count && last < INFINITY; i++) {
        last = wr_max(last,
                      wr_in_view(view, hazard, &left.forms[i], (wr_span){since, INFINITY}).enter);
    }
    return last;
}
