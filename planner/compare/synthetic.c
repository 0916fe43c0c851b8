/* The textbook problems: means in a pattern, and noise of a chosen shape.
 *
 * Each score comes from one standard normal, part of which is common to its replication. The other
 * shapes are transforms of that, which is to say that a Gaussian copula joins them. */
#include "base/hash.h"
#include "base/list.h"
#include "base/text.h"
#include "planner/compare/problem.h"

#include <Random123/philox.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

/* Cutting the normal off here bounds every score, so that race can compete. It moves no mean by as
 * much as 1e-8 deviations. */
#define FURTHEST 6.0

#define MOST_DEVIATION 1e30

/* The streams of a repeat. An alternative's is OWN plus its number. */
enum {
    MEANS,
    COMMON,
    OWN,
};

typedef enum pattern {
    SLIPPAGE,
    SPACED,
    RANDOM
} pattern;
typedef enum shape {
    NORMAL,
    SKEWED,
    RARE_LOSS
} shape;

static const char *const patterns[] = {"slippage", "spaced", "random"};
static const char *const shapes[] = {"normal", "skewed", "rare-loss"};

/* One thread's repeat. */
typedef struct instance {
    uint64_t key;
    double *shortfalls;
    double *scales; /* each alternative's deviation, or the normal below which it has a loss */
    wr_ranked *ranks;
    double *scores;
    double *common;
} instance;

typedef struct synthetic_problem {
    const wr_compare_options *options;
    pattern pattern;
    shape shape;
    instance *instances;
} synthetic_problem;

static double draw_normal(uint64_t key, uint64_t stream, uint64_t index)
{
    philox2x64_ctr_t counter = {{index, stream}};
    philox2x64_key_t secret = {{key}};
    philox2x64_ctr_t bits = philox2x64(counter, secret);

    return gsl_cdf_ugaussian_Pinv(((double)(bits.v[0] >> 12) + 0.5) * 0x1p-52);
}

static double cut_off(double normal)
{
    return normal < -FURTHEST ? -FURTHEST : normal > FURTHEST ? FURTHEST : normal;
}

/* One less an exponential: a mean of 0, a variance of 1, and a long tail of bad scores. */
static double skew(double normal)
{
    return 1 + log(gsl_cdf_ugaussian_P(normal));
}

/* The best takes each place in turn, so that no method gains from how it breaks ties. */
static double shortfall_of(const synthetic_problem *v, const instance *in, size_t index,
                           uint64_t repeat)
{
    uint64_t count = v->options->alternatives;
    uint64_t rank = (index + count - repeat % count) % count;

    if (v->pattern == RANDOM) {
        return v->options->spacing * cut_off(draw_normal(in->key, MEANS, index));
    }
    return v->options->spacing * (double)(v->pattern == SLIPPAGE ? rank > 0 : rank);
}

static const double *pose(wr_problem *problem, int thread, uint64_t repeat)
{
    const synthetic_problem *v = problem->state;
    const wr_compare_options *o = v->options;
    instance *in = &v->instances[thread];

    in->key = wr_hash_number(wr_hash_number(0, o->seed), repeat);
    for (size_t i = 0; i < problem->count; i++) {
        in->ranks[i] = (wr_ranked){shortfall_of(v, in, i, repeat), i};
    }
    wr_sort_ranked(in->ranks, problem->count);

    for (size_t rank = 0; rank < problem->count; rank++) {
        size_t i = in->ranks[rank].index;
        double place = (double)rank / (double)(problem->count - 1);

        in->shortfalls[i] = in->ranks[rank].key - in->ranks[0].key;
        if (v->shape == RARE_LOSS) {
            in->shortfalls[i] = fmin(in->shortfalls[i], 1 - o->loss);
            in->scales[i] = gsl_cdf_ugaussian_Pinv(fmin(o->loss + in->shortfalls[i], 1));
        } else {
            in->scales[i] = o->deviation * pow(o->variance_ratio, (0.5 - place) / 2);
        }
    }
    return in->shortfalls;
}

static double score_from(const synthetic_problem *v, const instance *in, size_t alternative,
                         double normal)
{
    if (v->shape == RARE_LOSS) {
        return normal >= in->scales[alternative];
    }
    return in->scales[alternative] *
               (v->shape == SKEWED ? skew(cut_off(normal)) : cut_off(normal)) -
           in->shortfalls[alternative];
}

static bool draw(wr_problem *problem, int thread, const wr_request *request, uint64_t wanted,
                 wr_scores *scores, wr_error *error)
{
    const synthetic_problem *v = problem->state;
    instance *in = &v->instances[thread];
    size_t count =
        wanted == 1 ? 1 : wr_fewer(wanted, problem->capacity / request->alternative_count / 2 * 2);
    double correlation = request->independent ? 0 : v->options->correlation;
    double own_weight = sqrt(1 - correlation);

    for (size_t j = 0; j < count; j++) {
        in->common[j] = correlation > 0
                            ? sqrt(correlation) * draw_normal(in->key, COMMON, request->first + j)
                            : 0;
    }
    for (size_t i = 0; i < request->alternative_count; i++) {
        size_t a = request->alternatives[i];

        for (size_t j = 0; j < count; j++) {
            double own = draw_normal(in->key, OWN + a, request->first + j);

            in->scores[i * count + j] = score_from(v, in, a, in->common[j] + own_weight * own);
        }
    }
    (void)error;
    *scores = (wr_scores){in->scores, count, count};
    return true;
}

/* Leaves in *name the spelling that we keep. */
static bool find_name(const char *what, const char *const names[3], const char **name,
                      size_t *index, wr_error *error)
{
    for (*index = 0; *index < 3; ++*index) {
        if (!*name || wr_is_word(*name, names[*index])) {
            *name = names[*index];
            return true;
        }
    }
    return wr_reject(error, "%s \"%s\": must be %s, %s or %s", what, *name, names[0], names[1],
                     names[2]);
}

static bool check_numbers(const synthetic_problem *v, wr_error *error)
{
    const wr_compare_options *o = v->options;
    double steps = v->pattern == SPACED ? (double)o->alternatives - 1 : v->pattern == SLIPPAGE;

    if (!(o->spacing >= 0 && o->spacing <= MOST_DEVIATION)) {
        return wr_reject(error, "spacing %g: must be from 0 to %g", o->spacing, MOST_DEVIATION);
    }
    if (!(o->deviation >= 1 / MOST_DEVIATION && o->deviation <= MOST_DEVIATION)) {
        return wr_reject(error, "deviation %g: must be from %g to %g", o->deviation,
                         1 / MOST_DEVIATION, MOST_DEVIATION);
    }
    if (!(o->variance_ratio >= 1e-6 && o->variance_ratio <= 1e6)) {
        return wr_reject(error, "variance ratio %g: must be from a millionth to a million",
                         o->variance_ratio);
    }
    if (!(o->correlation >= 0 && o->correlation <= 1)) {
        return wr_reject(error, "correlation %g: must be from 0 to 1", o->correlation);
    }
    if (v->shape == RARE_LOSS && (o->deviation != 1 || o->variance_ratio != 1)) {
        return wr_reject(
            error,
            "a rare loss takes no deviation or variance ratio: its chance sets its variance");
    }
    if (v->shape == RARE_LOSS && o->loss + steps * o->spacing > 1) {
        return wr_reject(
            error, "the worst alternative's chance of loss would be %g; give a smaller spacing",
            o->loss + steps * o->spacing);
    }
    return true;
}

static bool read_options(synthetic_problem *v, wr_compare_options *o, wr_error *error)
{
    size_t pattern_index = 0;
    size_t shape_index = 0;

    WR_TRY(find_name("means", patterns, &o->means, &pattern_index, error));
    WR_TRY(find_name("noise", shapes, &o->noise, &shape_index, error));
    if (o->alternatives < 2 || o->alternatives > WR_MOST_ALTERNATIVES) {
        return wr_reject(error, "there must be from 2 to %d alternatives", WR_MOST_ALTERNATIVES);
    }
    if (!(o->loss > 0 && o->loss < 1)) {
        return wr_reject(error, "loss %g: must be above 0 and below 1", o->loss);
    }

    *v = (synthetic_problem){o, (pattern)pattern_index, (shape)shape_index, NULL};
    if (isnan(o->indifference)) {
        o->indifference = v->shape == RARE_LOSS ? o->loss : o->deviation / sqrt(20);
    }
    o->spacing = isnan(o->spacing) ? fmax(o->indifference, 0) : o->spacing;
    return check_numbers(v, error);
}

/* All share one range, as they would under select --range. Their own would give the answer away. */
static wr_entry entry_for(const synthetic_problem *v)
{
    const wr_compare_options *o = v->options;
    double steps[] = {
        [SLIPPAGE] = 1, [SPACED] = (double)o->alternatives - 1, [RANDOM] = 2 * FURTHEST};
    double widest = o->deviation * pow(fmax(o->variance_ratio, 1 / o->variance_ratio), 0.25);
    double lowest = v->shape == SKEWED ? skew(-FURTHEST) : -FURTHEST;
    double highest = v->shape == SKEWED ? 1 : FURTHEST;

    if (v->shape == RARE_LOSS) {
        return (wr_entry){.scores = {0, 1}, .work = 1};
    }
    return (wr_entry){
        .scores = {widest * lowest - steps[v->pattern] * o->spacing, widest * highest}, .work = 1};
}

static bool allocate_instances(wr_problem *problem, synthetic_problem *v)
{
    wr_arena *arena = &problem->arena;

    WR_TRY(wr_arena_new(arena, v->instances, (size_t)v->options->threads));
    for (int i = 0; i < v->options->threads; i++) {
        instance *in = &v->instances[i];

        WR_TRY(wr_arena_new(arena, in->shortfalls, problem->count));
        WR_TRY(wr_arena_new(arena, in->scales, problem->count));
        WR_TRY(wr_arena_new(arena, in->ranks, problem->count));
        WR_TRY(wr_arena_new(arena, in->scores, problem->capacity));
        WR_TRY(wr_arena_new(arena, in->common, problem->capacity));
    }
    return true;
}

bool wr_make_synthetic_problem(wr_problem *problem, wr_comparison *comparison, wr_error *error)
{
    wr_compare_options *o = &comparison->options;
    synthetic_problem *v = wr_arena_allocate(&problem->arena, 1, sizeof *v);

    WR_TRY_MEMORY(v, error);
    WR_TRY(read_options(v, o, error));

    problem->state = v;
    problem->count = o->alternatives;
    problem->capacity = wr_batch_capacity(problem->count);
    problem->least_batch = WR_LEAST_BATCH;
    problem->trial_work = 1;
    problem->deviation = v->shape == RARE_LOSS ? sqrt(2 * o->loss * (1 - o->loss)) : o->deviation;
    problem->has_common_part = o->correlation > 0;
    problem->pose = pose;
    problem->draw = draw;

    WR_TRY_MEMORY(wr_arena_new(&problem->arena, problem->entries, problem->count), error);
    for (size_t i = 0; i < problem->count; i++) {
        problem->entries[i] = entry_for(v);
        problem->entries[i].twin = i;
    }
    WR_TRY_MEMORY(allocate_instances(problem, v), error);
    return true;
}
