#include "planner/explain/chain.h"

#include <string.h>

/* An event that nearly all trials have, or nearly none, marks no kind of trial. */
#define LEAST_MARK_SHARE 0.02

#define LEAST_COURSE_SHARE 0.005

bool wr_start_chain(wr_chain *chain, const wr_course *course, wr_arena *arena)
{
    double duration = wr_min(course->duration, course->scenario->vehicle.endurance);

    *chain = (wr_chain){0};
    for (size_t s = 0; s < WR_STAGES; s++) {
        chain->stages[s].time =
            s + 1 < WR_STAGES ? course->schedule.departure + duration * (double)(s + 1) / WR_STAGES
                              : INFINITY;
    }
    return wr_arena_new(arena, chain->trials, WR_TIMED_TRIALS);
}

/* Each chance of loss is taken to build up evenly over its stretch, which is near enough. */
static double risk_by(const wr_journal *journal, double time)
{
    double risk = 0;

    for (size_t i = 0; i < journal->loss_shares.count; i++) {
        const wr_loss_share *loss = &journal->loss_shares.items[i];
        const double *times = &journal->times[loss->piece];
        double seconds = (loss->shares.leave - loss->shares.enter) * (times[1] - times[0]);

        risk +=
            loss->chance * (loss->time <= time ? 1 : wr_max(1 - (loss->time - time) / seconds, 0));
    }
    return risk;
}

void wr_add_to_chain(wr_chain *chain, const wr_course *course, const wr_risk *risk,
                     const wr_journal *journal)
{
    if (chain->trial_count == WR_TIMED_TRIALS) {
        return;
    }

    wr_trial_record *trial = &chain->trials[chain->trial_count++];
    const double *times = journal->times;
    size_t piece = 0;

    *trial = (wr_trial_record){.ended_at = journal->ended_at, .ending = journal->ending};
    if (journal->loss > 0) {
        const wr_happening *loss = &journal->happenings.items[journal->loss - 1];

        trial->loss = (wr_loss_cause){loss->who, loss->word};
    }
    for (size_t s = 0; s < WR_STAGES && chain->stages[s].time < trial->ended_at; s++) {
        double time = chain->stages[s].time;

        while (piece + 2 < course->pieces.count && times[piece + 1] <= time) {
            piece++;
        }

        double share = (time - times[piece]) / (times[piece + 1] - times[piece]);
        trial->covered[s] =
            (float)((risk->distances[piece] + share * course->pieces.items[piece].length) /
                    wr_max(course->length, 1e-9));
        trial->risk[s] = (float)risk_by(journal, time);
    }
}

static bool could_mark(const wr_events *events, const wr_event_record *record)
{
    double share = (double)record->count / (double)events->trial_count;
    wr_happening_kind kind = record->example.kind;
    bool is_in_hazard = kind == WR_IS_EXPOSED ||
                        (kind == WR_ENTERS && !wr_is_agent_role(record->example.who->role));
    bool is_threatened =
        kind == WR_DETECTS || kind == WR_IS_ARMED || kind == WR_PURSUES || kind == WR_CLOSES_IN;
    bool divides_trials = share >= LEAST_MARK_SHARE && share <= 1 - LEAST_MARK_SHARE;

    return divides_trials && (is_in_hazard || is_threatened || kind == WR_BECOMES);
}

static bool has_had(const wr_chain *chain, size_t mark, size_t trial, size_t stage)
{
    return wr_has_bit(chain->marks[mark]->trials, trial) &&
           chain->marks[mark]->times[trial] <= chain->stages[stage].time;
}

static void cluster_stage(wr_chain *chain, size_t stage, wr_data_point *points)
{
    static const uint8_t final_states[] = {WR_HAS_ARRIVED, WR_HAS_ARRIVED, WR_IS_LATE,
                                           WR_HAS_BEEN_LOST};
    double time = chain->stages[stage].time;
    size_t count = 0;

    for (size_t i = 0; i < chain->trial_count; i++) {
        const wr_trial_record *trial = &chain->trials[i];

        if (time < trial->ended_at) {
            /* Rounded, since differences that nobody could notice must not make clusters. */
            points[count] = (wr_data_point){
                .traits = {round(1e5 * trial->covered[stage]), round(1e7 * trial->risk[stage])}};
            for (size_t m = 0; m < chain->mark_count; m++) {
                points[count].traits[2 + m] = has_had(chain, m, i, stage);
            }
            count++;
        }
    }

    chain->stages[stage].cluster_count = wr_find_clusters(points, count);
    for (wr_trial_record *t = chain->trials; t < chain->trials + chain->trial_count; t++) {
        t->states[stage] = time < t->ended_at ? (points++)->cluster : final_states[t->ending];
    }
}

static void move_mean(double *mean, double value, size_t count)
{
    *mean += (value - *mean) / (double)count;
}

static void describe_stage(wr_chain *chain, size_t stage)
{
    for (size_t i = 0; i < chain->trial_count; i++) {
        const wr_trial_record *trial = &chain->trials[i];
        wr_situation *state = &chain->stages[stage].states[trial->states[stage]];

        state->count++;
        move_mean(&state->covered, trial->covered[stage], state->count);
        move_mean(&state->risk, trial->risk[stage], state->count);
        move_mean(&state->arrival, trial->ending < WR_ENDS_LATE, state->count);
        for (size_t m = 0; m < chain->mark_count; m++) {
            move_mean(&state->marks[m], has_had(chain, m, i, stage), state->count);
        }
        if (stage + 1 < WR_STAGES) {
            state->onward[trial->states[stage + 1]]++;
        }
    }
}

static int by_states(const void *first, const void *second)
{
    return memcmp(((const wr_trial_record *)first)->states,
                  ((const wr_trial_record *)second)->states, WR_STAGES);
}

static bool is_same_loss(wr_loss_cause a, wr_loss_cause b)
{
    return a.who == b.who && a.reason == b.reason;
}

/* The majority is found by Boyer and Moore's vote. */
static wr_typical_course sum_up_course(const wr_trial_record *trials, size_t count)
{
    wr_typical_course course = {.count = count};
    size_t votes = 0;

    memcpy(course.states, trials->states, WR_STAGES);
    for (size_t i = 0; i < count; i++) {
        course.ended_at += trials[i].ended_at / (double)count;
        course.loss = votes == 0 ? trials[i].loss : course.loss;
        votes = is_same_loss(course.loss, trials[i].loss) ? votes + 1 : votes - 1;
    }

    votes = 0;
    for (size_t i = 0; i < count; i++) {
        votes += is_same_loss(course.loss, trials[i].loss);
    }
    course.loss = 2 * votes > count ? course.loss : (wr_loss_cause){NULL, NULL};
    return course;
}

/* The paths that trials really took most often, which the chain alone would blur. */
static void count_courses(wr_chain *chain)
{
    wr_sort(chain->trials, chain->trial_count, sizeof *chain->trials, by_states);

    for (size_t first = 0, end = 0; first < chain->trial_count; first = end) {
        while (end < chain->trial_count &&
               by_states(&chain->trials[first], &chain->trials[end]) == 0) {
            end++;
        }
        if (end - first <= chain->courses[WR_MOST_COURSES - 1].count ||
            (double)(end - first) < LEAST_COURSE_SHARE * (double)chain->trial_count) {
            continue;
        }

        size_t place =
            chain->course_count < WR_MOST_COURSES ? chain->course_count++ : WR_MOST_COURSES - 1;
        for (; place > 0 && chain->courses[place - 1].count < end - first; place--) {
            chain->courses[place] = chain->courses[place - 1];
        }
        chain->courses[place] = sum_up_course(&chain->trials[first], end - first);
    }
}

bool wr_finish_chain(wr_chain *chain, const wr_events *events, wr_arena *arena)
{
    wr_data_point *points = wr_arena_allocate(arena, chain->trial_count, sizeof *points);
    bool has_kinds = false;

    WR_TRY(points);
    chain->mark_count = wr_choose_events(events, could_mark, WR_MOST_MARKS, chain->marks);
    for (size_t s = 0; s < WR_STAGES; s++) {
        cluster_stage(chain, s, points);
        has_kinds |= chain->stages[s].cluster_count > 1;
    }
    for (size_t s = 0; s < WR_STAGES; s++) {
        describe_stage(chain, s);
    }
    if (has_kinds) {
        count_courses(chain);
    }
    return true;
}
