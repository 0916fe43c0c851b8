#include "planner/replan/prior.h"

#include "base/hash.h"
#include "base/job/parallel_map.h"
#include "sim/kernel/kernel.h"

#define PRIOR_KEY UINT64_C(0x7072696f72)

enum {
    MOST_FORMS = 1 << 19, /* of all hazards together, unless that leaves too few */
    MOST_FIRES = 128,
};

static bool has_one_form(const wr_hazard *hazard)
{
    uint32_t unseen = 1U << WR_HAZARD_RATE | 1U << WR_HAZARD_COST_RATE |
                      (hazard->is_proxy ? 1U << WR_HAZARD_RADIUS : 0);

    for (size_t i = 0; hazard->fire && i < hazard->fire->wind_count; i++) {
        if (!hazard->fire->winds[i].is_certain) {
            return false;
        }
    }
    return wr_has_fixed_values(hazard->feature, unseen);
}

bool wr_is_in_doubt(const wr_hazard *hazard)
{
    return hazard->exists > 0 && (hazard->exists < 1 || !has_one_form(hazard));
}

typedef struct spreading {
    const wr_hazard *hazard;
    const wr_fire_sample *samples;
    wr_form *forms;
    float *ground;
    uint32_t *scratch; /* for each thread, three numbers a cell */
} spreading;

static void spread_one(void *state, size_t index, int thread)
{
    const spreading *s = state;
    float *times = s->ground + index * wr_ignition_times_size(s->hazard->fire);
    uint32_t *scratch = s->scratch + (size_t)thread * 3 * wr_cell_count(&s->hazard->fire->grid);

    wr_spread_fire_sample(s->hazard, &s->samples[index], INFINITY, times, scratch);
    s->forms[index].ignition_times = times;
}

static bool spread_all(wr_prior *prior, const wr_hazard *hazard, const wr_fire_sample *samples,
                       wr_form *forms, size_t count, int threads)
{
    spreading s = {.hazard = hazard, .samples = samples, .forms = forms};

    WR_TRY(wr_arena_new(&prior->arena, s.ground, count * wr_ignition_times_size(hazard->fire)));
    WR_TRY(wr_new(s.scratch, (size_t)threads * 3 * wr_cell_count(&hazard->fire->grid)));
    wr_parallel_for(count, threads, spread_one, &s);
    free(s.scratch);
    return true;
}

/* The training worlds are spread evenly, so a few of them stand well for the distributions. */
static bool sample(wr_prior *prior, size_t index, uint64_t seed, size_t count, int threads)
{
    wr_hazard present = prior->scenario->hazards[index];
    wr_form *forms = wr_arena_allocate(&prior->arena, count, sizeof *forms);
    wr_fire_sample *fire_samples =
        wr_arena_allocate(&prior->arena, present.fire ? count : 0, sizeof *fire_samples);
    wr_hazard_draws draws;

    WR_TRY(forms && fire_samples);
    present.exists = 1;
    for (size_t i = 0; i < count; i++) {
        wr_world_range range = {wr_hash_number(PRIOR_KEY, seed), WR_TRAINING_WORLDS,
                                i - i % WR_BLOCK, WR_BLOCK};

        if (i % WR_BLOCK == 0) {
            wr_draw_portable(&present, &range, &draws);
        }
        forms[i] = wr_form_in(&present, &draws, i % WR_BLOCK);
        if (present.is_proxy) {
            forms[i].radius = wr_number_of(present.feature, WR_HAZARD_RADIUS);
        } else if (present.fire) {
            fire_samples[i] =
                wr_draw_fire_sample(prior->scenario, &present, &range, &draws, i % WR_BLOCK);
        }
    }
    prior->hazards[index] = (wr_form_sample){forms, count, fire_samples};
    return present.fire ? spread_all(prior, &present, fire_samples, forms, count, threads) : true;
}

bool wr_prior_init(wr_prior *prior, const wr_scenario *scenario, uint64_t seed, size_t count,
                   int threads)
{
    *prior = (wr_prior){.scenario = scenario};
    WR_TRY(wr_arena_new(&prior->arena, prior->hazards, scenario->hazard_count));
    while (count > WR_BLOCK && count * scenario->hazard_count > MOST_FORMS) {
        count /= 2;
    }

    for (size_t i = 0; i < scenario->hazard_count; i++) {
        const wr_hazard *hazard = &scenario->hazards[i];
        size_t most = wr_kind_of(hazard)->spreads && count > MOST_FIRES ? MOST_FIRES : count;

        WR_TRY(sample(prior, i, seed, has_one_form(hazard) ? 1 : most, threads));
    }
    return true;
}

void wr_prior_free(wr_prior *prior)
{
    wr_arena_free(&prior->arena);
}
