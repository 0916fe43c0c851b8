/* The agents' random numbers. Each purpose of each agent has a Philox stream of its own, so what
 * one draws never shifts another's, and every route meets the same agents. */
#include "base/hash.h"
#include "sim/agents/event_trial.h"
#include "sim/kernel/variates.h"

#include <Random123/philox.h>

static philox4x32_ctr_t draw_words(const wr_world_range *range, uint64_t purpose, uint64_t counted,
                                   uint32_t index)
{
    uint64_t secret = wr_hash_number(purpose, range->seed);
    philox4x32_key_t key = {{(uint32_t)secret, (uint32_t)(secret >> 32)}};
    philox4x32_ctr_t counter = {
        {(uint32_t)counted, (uint32_t)(counted >> 32), range->supply, index}};

    return philox4x32(counter, key);
}

static wr_point draw_pair(const wr_event_trial *t, uint64_t purpose, uint32_t index)
{
    philox4x32_ctr_t random = draw_words(&t->range, purpose, t->range.first + t->world, index);

    return (wr_point){uniform_from(random.v[0]), uniform_from(random.v[1])};
}

double wr_draw_uniform(const wr_event_trial *t, uint64_t key, uint32_t index)
{
    return draw_pair(t, key, index).x;
}

double wr_draw_exponential(const wr_event_trial *t, uint64_t key, uint32_t index)
{
    return -logarithm(all(wr_draw_uniform(t, key, index)))[0];
}

double wr_draw_varying(const wr_event_trial *t, const wr_distribution *distribution, uint64_t key,
                       uint32_t index)
{
    wr_point uniforms = draw_pair(t, key, index);

    return variate(distribution, all(uniforms.x), all(uniforms.y))[0];
}

/* One Philox call serves four worlds. Its index lies apart from those of the single draws. */
static void draw_uniforms(const wr_world_range *range, uint64_t purpose, uint32_t use,
                          double *uniforms)
{
    for (size_t world = 0; world < range->count; world += 4) {
        philox4x32_ctr_t random =
            draw_words(range, purpose, range->first + world, UINT32_MAX - use);

        for (size_t i = 0; i < 4; i++) {
            uniforms[world + i] = uniform_from(random.v[i]);
        }
    }
}

static void draw_offsets(const wr_event_trial *t, const wr_agent *agent, wr_block_draw *east,
                         wr_block_draw *north)
{
    double error = wr_agent_number(agent, WR_AGENT_POSITION_ERROR);
    double sd = wr_agent_number(agent, WR_AGENT_POSITION_SD);

    draw_uniforms(&t->range, agent->key + WR_AGENT_POSITION_ERROR, 0, east->values);
    draw_uniforms(&t->range, agent->key + WR_AGENT_POSITION_ERROR, 1, north->values);
    for (size_t i = 0; agent->belief && i < t->range.count; i++) {
        size_t form = (size_t)(east->values[i] * (double)agent->belief->form_count);
        wr_point offset = agent->belief->forms[form].offset;

        east->values[i] = offset.x;
        north->values[i] = offset.y;
    }
    for (size_t i = 0; !agent->belief && i < t->range.count; i += WR_LANES) {
        lanes uniform = load(&east->values[i]);
        lanes distance = error > 0 ? error * square_root(uniform) : sd * normal_radius(uniform);
        sine_cosine direction = of_turns(load(&north->values[i]));

        store(&east->values[i], distance * direction.cosine);
        store(&north->values[i], distance * direction.sine);
    }
    east->range_stamp = north->range_stamp = t->range_stamp;
}

void wr_fill_block_draw(const wr_event_trial *t, const wr_agent *agent, size_t which)
{
    wr_block_draw **draws = &t->block_draws[(size_t)agent->index * WR_BLOCK_DRAWS_AN_AGENT];

    if (which >= WR_EAST_BLOCK_DRAW) {
        draw_offsets(t, agent, draws[WR_EAST_BLOCK_DRAW], draws[WR_NORTH_BLOCK_DRAW]);
        return;
    }

    const wr_distribution *amount = &agent->values[which].amount;
    double *values = draws[which]->values;
    double angles[WR_BLOCK] = {0};

    draw_uniforms(&t->range, agent->key + which, 0, values);
    if (needs_angle(amount)) {
        draw_uniforms(&t->range, agent->key + which, 1, angles);
    }
    for (size_t i = 0; i < t->range.count; i += WR_LANES) {
        store(&values[i], variate(amount, load(&values[i]), load(&angles[i])));
    }
    draws[which]->range_stamp = t->range_stamp;
}
