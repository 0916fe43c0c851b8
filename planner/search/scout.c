#include "planner/search/scout.h"

#include "base/hash.h"

#include <string.h>

#define HOPELESS 0.01
#define PRICES_A_NAT 10

/* The search aims this far inside a limit on loss, so that selection can show the limit is met. */
#define AIMED_SHARE 0.75

/* How much of each thing takes about as long as one unit of trial work. */
enum {
    CULLS_A_UNIT = 10,
    UNITS_A_GEODESIC = 6,
};

bool wr_scout_init(wr_scout *scout, const wr_training *training)
{
    *scout = (wr_scout){.training = training};
    scout->course.memo = training->map->scenario->frame.is_globe ? calloc(1, sizeof(wr_memo))
                                                                 : NULL; /* it can do without */
    return wr_navigator_init(&scout->navigator, training->map);
}

void wr_scout_free(wr_scout *scout)
{
    for (size_t i = 0; i < WR_REMEMBERED_LEGS; i++) {
        free(scout->legs[i].path.items);
    }
    wr_navigator_release(&scout->navigator);
    wr_workspace_free(&scout->workspace);
    free(scout->course.memo);
    wr_course_free(&scout->course);
    free(scout->path.items);
    free(scout->flown.items);
    free(scout->places.items);
}

void wr_scout_begin_task(wr_scout *scout, const wr_deadline *deadline, uint64_t work_limit)
{
    scout->task++;
    scout->deadline = deadline;
    scout->work_limit = work_limit;
    scout->may_be_late = false;
    scout->work = 1;
    scout->effort_counted = wr_navigator_effort(&scout->navigator);
    scout->was_stopped = false;
}

bool wr_scout_must_stop(wr_scout *scout)
{
    uint64_t effort = wr_navigator_effort(&scout->navigator);

    scout->work += effort - scout->effort_counted;
    scout->effort_counted = effort;
    scout->out_of_memory |= scout->navigator.out_of_memory;
    scout->was_stopped = scout->was_stopped || scout->out_of_memory ||
                         scout->work > scout->work_limit || wr_deadline_passed(scout->deadline);
    return scout->was_stopped;
}

bool wr_scout_allocated(wr_scout *scout, bool succeeded)
{
    scout->out_of_memory |= !succeeded;
    return succeeded;
}

static uint64_t hash_point(uint64_t hash, wr_point p)
{
    uint64_t bits[2];

    memcpy(bits, &p, sizeof bits);
    return wr_hash_number(hash + bits[0], bits[1]);
}

/* The navigator forgives an end that is nearly free, which only a station may be. */
static bool is_usable(wr_scout *scout, wr_point p)
{
    return wr_is_a_station(scout->training->map, p) || wr_is_free(&scout->navigator, p);
}

const wr_points *wr_scout_leg(wr_scout *scout, wr_point from, wr_point to)
{
    wr_remembered_leg *leg = &scout->legs[hash_point(hash_point(0, from), to) % WR_REMEMBERED_LEGS];
    wr_navigator *navigator = &scout->navigator;

    if (leg->task != scout->task || !wr_same_point(leg->from, from) ||
        !wr_same_point(leg->to, to)) {
        *leg = (wr_remembered_leg){scout->task, from, to, leg->path};
        leg->path.count = 0;
        if (!wr_scout_must_stop(scout) && is_usable(scout, from) && is_usable(scout, to) &&
            wr_navigate(navigator, from, to, INFINITY)) {
            wr_scout_allocated(
                scout, wr_append_points(&leg->path, navigator->path.items, navigator->path.count));
        }
    }
    return leg->path.count > 0 ? &leg->path : NULL;
}

static bool trace(wr_scout *scout, const wr_sketch *sketch)
{
    const wr_point *controls = sketch->controls.items;

    scout->path.count = 0;
    for (size_t i = 1; i < sketch->controls.count; i++) {
        const wr_points *leg = wr_scout_leg(scout, controls[i - 1], controls[i]);
        size_t shared = i > 1;

        if (!leg || !wr_scout_allocated(scout, wr_append_points(&scout->path, leg->items + shared,
                                                                leg->count - shared))) {
            return false;
        }
    }
    return wr_fly_path(&scout->navigator, &scout->path, &scout->flown);
}

static bool compile(wr_scout *scout, const wr_points *places, size_t schedule, wr_course *course)
{
    const wr_scenario *scenario = scout->training->map->scenario;
    wr_itinerary itinerary = {places->items, places->count, scenario->vehicle.schedules[schedule],
                              NULL};

    course->is_for_search = true;
    if (!wr_scout_allocated(scout, wr_course_compile(course, scenario, &itinerary))) {
        return false;
    }

    size_t projections = course->pieces.count + 2 * course->passes.count;
    scout->work += course->sighting_work +
                   course->pieces.count * scenario->hazard_count / CULLS_A_UNIT +
                   projections * (scenario->frame.is_globe ? UNITS_A_GEODESIC : 1);
    return (course->arrives || !scout->training->must_arrive ||
            (scout->may_be_late && course->duration <= scenario->vehicle.endurance)) &&
           course->length <= scout->training->longest;
}

typedef struct estimate {
    double score; /* minus infinity if the task must stop */
    double arrival;
} estimate;

static estimate simulate(wr_scout *scout, const wr_course *course, size_t blocks)
{
    const wr_training *training = scout->training;
    size_t worlds = course->is_certain ? WR_WIDEST_LANES : WR_BLOCK;
    size_t stride = wr_worlds_between_clocks(course, worlds);
    estimate total = {0, 0};
    double weight = 0;

    if (!wr_scout_allocated(scout, wr_workspace_fit(&scout->workspace, course))) {
        return (estimate){-INFINITY, 0};
    }
    for (size_t block = 0; block < (course->is_certain ? 1 : blocks); block++) {
        wr_worlds drawn = {
            .kernel = training->settings->kernel,
            .range = wr_training_range(training, block),
            .draws = training->draws + block * course->scenario->source_count,
            .pursuit_step = training->settings->pursuit_step,
            .deadline = scout->deadline,
        };
        wr_outcomes outcomes;

        for (size_t world = 0; world < worlds; world += stride) {
            scout->work += stride * course->work;
            if (wr_scout_must_stop(scout) || !wr_run_trials(course, &drawn, world, world + stride,
                                                            &scout->workspace, &outcomes)) {
                return (estimate){-INFINITY, 0};
            }
        }
        for (size_t world = 0; world < worlds; world++) {
            total.score += training->weights[block][world] * outcomes.score[world];
            total.arrival += training->weights[block][world] * outcomes.arrival[world];
            weight += training->weights[block][world];
        }
    }
    return (estimate){total.score / weight, total.arrival / weight};
}

/* What the hazards take from the score. A loss saves the cost of the rest of the trip, but that
 * is no reason to call a long and deadly route harmless, so it is put back. */
static double harm_to(wr_scout *scout, const wr_course *course, estimate harmed, size_t blocks)
{
    double trip_cost = (course->scenario->vehicle.time_cost + course->fuel_rate) * course->duration;
    wr_course clear = *course;

    clear.encounters.count = course->wind_count;
    clear.is_certain = course->wind_count == 0;
    clear.is_reactive = false;
    clear.work = 1;

    estimate unharmed = simulate(scout, &clear, blocks);
    return unharmed.score - harmed.score + trip_cost * (unharmed.arrival - harmed.arrival);
}

/* The search works with expected scores. The other criteria mostly come down to a higher price on
 * loss, which is given here in stakes. */
static double price_of_loss(const wr_rules *rules, double loss)
{
    double prices[] = {[WR_BY_ARRIVAL] = 50,
                       [WR_BY_TAIL] = wr_min(1 / rules->tail - 1, 1000),
                       [WR_BY_VARIANCE] = 20};
    double aim = AIMED_SHARE * rules->max_loss;

    return prices[rules->criterion] * loss + (loss > aim ? log((loss + 1e-9) / (aim + 1e-9)) : 0);
}

/* A late route never arrives either. It is not hopeless if it costs less than a loss, or hardly
 * more than its time. */
static bool is_only_late(const wr_course *course, double score)
{
    const wr_vehicle *vehicle = &course->scenario->vehicle;
    double trip_cost = vehicle->time_cost * (course->schedule.departure + course->duration) +
                       course->fuel_rate * course->duration;

    return !course->arrives &&
           -score < wr_max(0.99 * vehicle->loss_cost, trip_cost + 0.01 * vehicle->loss_cost);
}

/* Where loss is all but sure, the score is flat, or even favours being lost early. The logarithm of
 * the chance of arrival still shows the way out. */
static double worth_of(const wr_training *training, estimate found, const wr_points *path,
                       const wr_course *course)
{
    double hopelessness =
        training->map->scenario->hazard_count > 0 && !is_only_late(course, found.score)
            ? wr_clamp(log(HOPELESS / found.arrival), 0, 700)
            : 0;

    return found.score -
           wr_stakes(training->map->scenario) *
               price_of_loss(&training->settings->rules, 1 - found.arrival) -
           training->waypoint_price * ((double)path->count + PRICES_A_NAT * hopelessness) -
           training->metre_price * course->length;
}

double wr_scout_merit(wr_scout *scout, const wr_sketch *sketch, size_t blocks)
{
    if (!trace(scout, sketch) ||
        !wr_scout_allocated(scout, wr_reserve(&scout->places, scout->flown.count))) {
        return -INFINITY;
    }

    scout->places.count = scout->flown.count;
    for (size_t i = 0; i < scout->flown.count; i++) {
        scout->places.items[i] = wr_map_place(scout->training->map, scout->flown.items[i]);
    }
    if (!compile(scout, &scout->places, sketch->schedule, &scout->course)) {
        return -INFINITY;
    }

    estimate found = simulate(scout, &scout->course, blocks);
    wr_draft judged = {.worth = worth_of(scout->training, found, &scout->path, &scout->course)};
    if (sketch->temper != WR_BALANCED) {
        judged.harm = harm_to(scout, &scout->course, found, blocks);
    }
    return scout->was_stopped ? -INFINITY : wr_merit(&judged, sketch->temper);
}

wr_draft *wr_scout_draft(wr_scout *scout, const wr_sketch *sketch)
{
    if (!trace(scout, sketch)) {
        return NULL;
    }

    wr_draft *draft = calloc(1, sizeof *draft);
    bool ok =
        draft &&
        wr_append_points(&draft->sketch.controls, sketch->controls.items, sketch->controls.count) &&
        wr_append_points(&draft->path, scout->path.items, scout->path.count) &&
        wr_append_places(&scout->navigator, scout->flown.items, scout->flown.count, &draft->places);

    if (!wr_scout_allocated(scout, ok) || !draft ||
        !compile(scout, &draft->places, sketch->schedule, &draft->course)) {
        wr_draft_free(draft);
        return NULL;
    }
    draft->sketch.schedule = sketch->schedule;
    draft->sketch.temper = sketch->temper;
    return draft;
}

/* Two routes pass a landmark on the same side if they cross a ray from it equally often, counting
 * crossings the other way against. */
static uint64_t family_of(wr_scout *scout, const wr_draft *draft)
{
    const wr_training *training = scout->training;
    const wr_points *path = &draft->path;
    size_t hazards = training->map->scenario->hazard_count;
    uint64_t family = draft->sketch.schedule;

    for (size_t h = 0; h < hazards; h++) {
        for (size_t i = 1; i < path->count; i++) {
            wr_point a = wr_subtract(path->items[i - 1], training->landmarks[h]);
            wr_point b = wr_subtract(path->items[i], training->landmarks[h]);

            if ((a.x > 0) != (b.x > 0) && (wr_cross(a, b) > 0) == (a.x > 0)) {
                family += a.x > 0 ? wr_hash_number(0, h) : -wr_hash_number(0, h);
            }
        }
    }
    scout->work += hazards * path->count / CULLS_A_UNIT;
    return family;
}

void wr_scout_assess(wr_scout *scout, wr_draft *draft)
{
    size_t blocks = scout->training->block_count;
    estimate found = simulate(scout, &draft->course, blocks);

    draft->worth = worth_of(scout->training, found, &draft->path, &draft->course);
    draft->harm = harm_to(scout, &draft->course, found, blocks);
    draft->family = family_of(scout, draft);
    for (size_t i = 0; i < WR_DRAFT_SAMPLES; i++) {
        draft->samples[i] =
            wr_point_along(&draft->path, ((double)i + 0.5) / WR_DRAFT_SAMPLES, NULL);
    }
}

wr_draft *wr_scout_finish(wr_scout *scout, const wr_sketch *sketch)
{
    wr_draft *draft = wr_scout_draft(scout, sketch);

    if (draft &&
        wr_check_route(&scout->navigator, draft->places.items, draft->places.count).is_blocked) {
        wr_draft_free(draft);
        return NULL;
    }
    if (draft) {
        wr_scout_assess(scout, draft);
    }
    return draft;
}

/* A hazard's harm is what the route loses to it alone, in a calm or the typical wind's times. One
 * that did none still counts, as the route may only have been lucky. A cued hazard is taken to be
 * awake, and an agent to be its shadow. */
size_t wr_scout_threats(wr_scout *scout, const wr_draft *draft, wr_threat threats[WR_DRAFT_THREATS])
{
    const wr_course *course = &draft->course;
    size_t blocks = (scout->training->block_count + 3) / 4;
    wr_course alone = *course;
    size_t count = 0;

    alone.wind_count = alone.encounters.count = 0;
    alone.is_reactive = false;
    alone.work = 1 + course->work / (1 + course->encounters.count);
    double unharmed = simulate(scout, &alone, 1).score;

    alone.encounters.count = 1;
    for (size_t i = course->wind_count; i < course->encounters.count && !scout->was_stopped; i++) {
        wr_encounter awake = course->encounters.items[i];

        awake.is_dormant = false;
        alone.encounters.items = &awake;
        if (wr_is_gridded(&course->scenario->hazards[awake.hazard])) {
            continue;
        }

        wr_threat threat = {alone.encounters.items->hazard, alone.encounters.items->middle,
                            unharmed - simulate(scout, &alone, blocks).score};
        size_t at = count;

        count += count < WR_DRAFT_THREATS;
        for (; at > 0 && threats[at - 1].harm < threat.harm; at--) {
            threats[at < WR_DRAFT_THREATS ? at : at - 1] = threats[at - 1];
        }
        if (at < WR_DRAFT_THREATS) {
            threats[at] = threat;
        }
    }
    return count;
}
