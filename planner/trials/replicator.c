#include "planner/trials/replicator.h"

#include "planner/trials/shared_trials.h"
#include "sim/kernel/fire_sample.h"

#include <omp.h>
#include <string.h>

#define AMPLE_S 1.0

enum {
    BATCH_WORK = 1 << 15, /* of one run: about 3 ms on one thread */
    SHARED_WORK = 1 << 9, /* less than this is not worth waking the other threads for */
    ROUTES_A_FIRE = 8,    /* that usually share the work of spreading it */
    MANY_HAZARDS = 256,
    MANY_ROUTES = 128,
    BRIEF_WORK = 1024, /* of a trial, a block of which then takes a few milliseconds at most */

    BATCHES_A_RANK = 8,   /* of each core in a run, so that the messages cost little */
    MOST_AHEAD = 1 << 22, /* scores in a run: 64 MB */
};

struct wr_replicator_thread {
    wr_workspace workspace;
    wr_hazard_draws *draws;   /* for each hazard */
    wr_hazard_draws *altered; /* likewise, if some course has rare events */
    uint64_t *drawn_in;       /* for each hazard, the turn to which its draws belong */
    uint64_t turn;            /* counts the changes of `range` */
    wr_world_range range;
    wr_luck luck;     /* in that range, where losses are drawn */
    char padding[64]; /* keeps threads off each other's cache lines */
};

typedef struct wr_replicator_thread thread_memory;

static size_t batches_in_a_run(const wr_settings *settings)
{
    size_t ranks = wr_worker_group_size(&settings->workers);

    return (size_t)settings->options.threads * (ranks > 1 ? ranks * BATCHES_A_RANK : 1);
}

bool wr_replicator_make_room(wr_replicator *replicator, size_t room)
{
    if (room > replicator->room) {
        free(replicator->scores);
        replicator->scores = malloc(2 * room * sizeof(double));
        replicator->room = replicator->scores ? room : 0;
        replicator->arrivals = replicator->scores ? replicator->scores + room : NULL;
    }
    return room <= replicator->room;
}

bool wr_replicator_init(wr_replicator *replicator, const wr_settings *settings,
                        const wr_course *const *courses, size_t count)
{
    size_t threads = (size_t)settings->options.threads;
    size_t hazards = courses[0]->scenario->source_count;

    *replicator = (wr_replicator){
        .settings = settings,
        .courses = courses,
        .rare_events = wr_allocate(count, sizeof(wr_importance_sampling)),
        .course_count = count,
        .threads = wr_allocate(threads, sizeof(thread_memory)),
        .capacity = BATCH_WORK + 2 * count * WR_BLOCK,
        .seed = settings->options.seed,
        .draws_losses = settings->options.draw_losses || wr_needs_real_outcomes(&settings->rules),
        .pursuit_step = settings->pursuit_step,
        .spreading_work = wr_spreading_work(courses[0]->scenario),
        .held.alternatives = wr_allocate(count, sizeof(size_t)),
    };

    size_t room = replicator->capacity +
                  wr_fewer((batches_in_a_run(settings) - 1) * replicator->capacity, MOST_AHEAD);
    bool ok = replicator->threads && replicator->rare_events && replicator->held.alternatives &&
              wr_replicator_make_room(replicator, room);
    bool has_rare_events = false;

    for (size_t i = 0; ok && i < count; i++) {
        replicator->horizon = wr_max(replicator->horizon, wr_latest_end(courses[i]));
        ok = !settings->samples_by_importance || replicator->draws_losses ||
             wr_find_rare_events(courses[i], &replicator->rare_events[i]);
        has_rare_events |= replicator->rare_events[i].list.count > 0;
    }
    for (size_t i = 0; ok && i < threads; i++) {
        thread_memory *memory = &replicator->threads[i];

        memory->draws = wr_allocate_draws(courses[0]->scenario, 1);
        memory->drawn_in = wr_allocate(hazards, sizeof *memory->drawn_in);
        memory->altered = wr_allocate(has_rare_events ? hazards : 0, sizeof *memory->altered);
        ok = memory->draws && memory->drawn_in && memory->altered;
        for (size_t j = 0; ok && j < count; j++) {
            ok = wr_workspace_fit(&memory->workspace, courses[j]);
        }
    }
    return ok;
}

void wr_replicator_free(wr_replicator *replicator)
{
    for (int i = 0; replicator->threads && i < replicator->settings->options.threads; i++) {
        wr_workspace_free(&replicator->threads[i].workspace);
        free(replicator->threads[i].draws);
        free(replicator->threads[i].altered);
        free(replicator->threads[i].drawn_in);
    }
    for (size_t i = 0; replicator->rare_events && i < replicator->course_count; i++) {
        free(replicator->rare_events[i].list.items);
    }
    free(replicator->rare_events);
    free(replicator->threads);
    free(replicator->held.alternatives);
    free(replicator->scores);
}

uint64_t wr_replicator_batch(const wr_replicator *replicator, const wr_request *request)
{
    uint64_t blocks = BATCH_WORK / WR_BLOCK / request->work;

    if (replicator->spreading_work > 0) {
        return WR_BLOCK;
    }

    /* Heavy trials come in small batches, so that even a short budget sees one finished. */
    if (blocks == 0) {
        return 2 * request->work > BATCH_WORK / WR_WIDEST_LANES ? WR_WIDEST_LANES
                                                                : 2 * WR_WIDEST_LANES;
    }
    return blocks * WR_BLOCK;
}

/* False if the deadline came first. */
static bool run_block(const wr_replicator *replicator, thread_memory *memory, size_t alternative,
                      const wr_world_range *range, const wr_deadline *deadline,
                      wr_outcomes *outcomes)
{
    const wr_kernel *kernel = replicator->settings->kernel;
    const wr_course *course = replicator->courses[alternative];

    if (wr_deadline_passed(deadline)) {
        return false;
    }
    if (!wr_is_same_range(range, &memory->range)) {
        memory->range = *range;
        memory->turn++;
        if (replicator->draws_losses) {
            kernel->draw_luck(range, &memory->luck);
        }
    }

    for (size_t i = 0; i < course->encounters.count; i++) {
        size_t hazard = course->encounters.items[i].hazard;

        if (memory->drawn_in[hazard] != memory->turn &&
            !course->scenario->hazards[hazard].is_proxy) {
            kernel->draw(&course->scenario->hazards[hazard], range, &memory->draws[hazard]);
            memory->drawn_in[hazard] = memory->turn;
        }
        if (course->scenario->fire_count > 0) {
            wr_spread_fires(course->scenario, &course->scenario->hazards[hazard], range, 0,
                            range->count, replicator->horizon, &memory->draws[hazard]);
        }
    }

    wr_worlds worlds = {kernel,
                        *range,
                        memory->draws,
                        replicator->draws_losses ? &memory->luck : NULL,
                        replicator->pursuit_step,
                        deadline};
    if (replicator->rare_events[alternative].list.count > 0) {
        wr_run_weighted_trials(course, &replicator->rare_events[alternative], &worlds,
                               memory->altered, &memory->workspace, outcomes);
        return true;
    }

    size_t stride =
        course->work < BRIEF_WORK && wr_seconds_left(deadline) > AMPLE_S && !course->is_reactive
            ? range->count
            : wr_worlds_between_clocks(course, range->count);
    for (size_t world = 0; world < range->count; world += stride) {
        if ((world > 0 && wr_deadline_passed(deadline)) ||
            !wr_run_trials(course, &worlds, world, world + stride, &memory->workspace, outcomes)) {
            return false;
        }
    }
    return true;
}

/* Whole blocks if there are enough to go round, so that no block is drawn twice. */
static size_t tasks_at_a_time(size_t routes, size_t blocks, size_t threads)
{
    return blocks >= threads ? routes : 1 + routes * blocks / (4 * threads);
}

size_t wr_run_stretch(wr_replicator *replicator, const wr_request *stretch, size_t stride,
                      const wr_deadline *deadline)
{
    size_t worlds = stretch->count;
    size_t routes = stretch->alternative_count;
    size_t width = replicator->spreading_work > 0 ? WR_WIDEST_LANES : WR_BLOCK; /* fires are slow */
    size_t blocks = (worlds + width - 1) / width;
    size_t threads =
        worlds * stretch->work < SHARED_WORK ? 1 : (size_t)replicator->settings->options.threads;
    uint32_t common = replicator->settings->rules.group > 1 ? WR_SPREAD_WORLDS : WR_COMMON_WORLDS;
    size_t finished = worlds;

#pragma omp parallel for num_threads(threads) if (threads > 1) reduction(min                       \
                                                                         : finished)               \
    schedule(dynamic, tasks_at_a_time(routes, blocks, threads))
    for (size_t task = 0; task < routes * blocks; task++) {
        size_t row = task % routes;
        size_t alternative = stretch->alternatives[row];
        size_t column = task / routes * width;
        wr_outcomes outcomes;
        wr_world_range range = {
            .seed = replicator->seed,
            .supply = stretch->independent ? WR_OWN_WORLDS + (uint32_t)alternative : common,
            .first = stretch->first + column,
            .count = wr_fewer(worlds - column, width),
        };

        if (column < finished && run_block(replicator, &replicator->threads[omp_get_thread_num()],
                                           alternative, &range, deadline, &outcomes)) {
            size_t bytes = range.count * sizeof(double);

            memcpy(&replicator->scores[row * stride + column], outcomes.score, bytes);
            memcpy(&replicator->arrivals[row * stride + column], outcomes.arrival, bytes);
        } else if (column < finished) {
            finished = column;
        }
    }

    return finished;
}

/* Threads go only as far as the selection has asked. A cluster also guesses that it will go on for
 * an eighth as long again, as a message costs too much for a procedure that asks little at a time.
 */
static size_t worlds_to_run(const wr_replicator *replicator, const wr_request *request,
                            size_t count, const wr_deadline *deadline)
{
    uint64_t guess =
        wr_worker_group_size(&replicator->settings->workers) > 1 ? request->first / 8 : 0;
    uint64_t batch = wr_replicator_batch(replicator, request);
    uint64_t fitting = replicator->room / request->alternative_count - 2 * (size_t)WR_WIDEST_LANES;
    uint64_t most = wr_fewer(batches_in_a_run(replicator->settings), fitting / batch) * batch;

    /* So many hazards or routes outgrow the cache, and a whole block then costs little more than a
     * part. */
    bool is_large = replicator->courses[0]->scenario->source_count > MANY_HAZARDS ||
                    (request->alternative_count > MANY_ROUTES && request->work < BATCH_WORK / 4);

    if (is_large && most < WR_BLOCK && wr_seconds_left(deadline) > AMPLE_S) {
        most = WR_BLOCK;
    }

    uint64_t worlds = wr_fewer(guess > request->count ? guess : request->count, most);

    return worlds > count ? worlds : count;
}

/* Only an unbroken run of worlds counts. Keeping whichever happened to finish would favour the
 * quick ones. */
static void run_ahead(wr_replicator *replicator, const wr_request *request, size_t count,
                      const wr_deadline *deadline)
{
    wr_request *held = &replicator->held;
    size_t skipped = request->first % WR_WIDEST_LANES;
    size_t worlds = skipped + worlds_to_run(replicator, request, count, deadline);

    memcpy(held->alternatives, request->alternatives, request->alternative_count * sizeof(size_t));
    held->alternative_count = request->alternative_count;
    held->first = request->first - skipped;
    held->count = replicator->stride = wr_in_whole_vectors(worlds);
    held->work = request->work;
    held->independent = request->independent;
    held->count = wr_is_worth_sharing(replicator, held)
                      ? wr_share_stretch(replicator, held, deadline)
                      : wr_run_stretch(replicator, held, replicator->stride, deadline);
}

/* Drops the rows of alternatives that are no longer asked for. False if some other is not held. */
static bool narrow_to(wr_replicator *replicator, const wr_request *request)
{
    wr_request *held = &replicator->held;
    size_t stride = replicator->stride;
    size_t kept = 0;

    for (size_t row = 0; row < held->alternative_count && kept < request->alternative_count;
         row++) {
        if (held->alternatives[row] != request->alternatives[kept]) {
            continue;
        }
        if (row > kept) {
            memcpy(&replicator->scores[kept * stride], &replicator->scores[row * stride],
                   held->count * sizeof(double));
            memcpy(&replicator->arrivals[kept * stride], &replicator->arrivals[row * stride],
                   held->count * sizeof(double));
        }
        held->alternatives[kept++] = held->alternatives[row];
    }
    held->alternative_count = kept;
    return kept == request->alternative_count;
}

wr_scores wr_replicate(wr_replicator *replicator, const wr_request *request, size_t count,
                       const wr_deadline *deadline)
{
    const wr_request *held = &replicator->held;

    if (held->independent != request->independent || held->first > request->first ||
        request->first + count > held->first + held->count || !narrow_to(replicator, request)) {
        run_ahead(replicator, request, count, deadline);
    }

    size_t skipped = request->first - held->first;
    return (wr_scores){replicator->scores + skipped, replicator->stride,
                       held->count > skipped ? wr_fewer(held->count - skipped, count) : 0};
}

const double *wr_arrivals_for(const wr_replicator *replicator, const wr_scores *scores)
{
    return replicator->arrivals + (scores->scores - replicator->scores);
}

const wr_error *wr_replicator_fault(const wr_replicator *replicator)
{
    const wr_error *fault = replicator->fault.status != WR_OK ? &replicator->fault : NULL;

    for (int i = 0; !fault && i < replicator->settings->options.threads; i++) {
        fault = wr_event_trial_fault(replicator->threads[i].workspace.event_trial);
    }
    return fault;
}

void wr_replicator_reseed(wr_replicator *replicator, uint64_t seed)
{
    replicator->seed = seed;
    replicator->held.alternative_count = 0;
}

wr_entry wr_entry_for(wr_replicator *replicator, size_t alternative)
{
    const wr_course *course = replicator->courses[alternative];
    const wr_importance_sampling *rare_events = &replicator->rare_events[alternative];
    const double *scores = replicator->draws_losses ? course->outcomes : course->scores;
    wr_entry entry = {
        .scores = {scores[0], scores[1]},
        .arrivals = {course->arrivals[0], course->arrivals[1]},
        .work = course->work + replicator->spreading_work / ROUTES_A_FIRE,
        .twin = alternative,
    };

    if (rare_events->list.count > 0) {
        memcpy(entry.scores, rare_events->scores, sizeof entry.scores);
        memcpy(entry.arrivals, rare_events->arrivals, sizeof entry.arrivals);
        entry.work += course->work;
    }
    if (course->is_certain) {
        wr_request request = {&alternative, 1, 0, 1, 1, false};
        wr_scores told = wr_replicate(replicator, &request, 1, &(wr_deadline){INFINITY, NULL});
        double arrival = *wr_arrivals_for(replicator, &told);

        entry.arrivals[0] = entry.arrivals[1] = arrival;
        if (!replicator->draws_losses || (arrival == 1 && course->scenario->vehicle.success == 1)) {
            entry.scores[0] = entry.scores[1] = told.scores[0];
        }
    }
    return entry;
}
