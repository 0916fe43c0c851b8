/* Running missions in many worlds. Each depends on its world's number alone. */
#include "base/hash.h"
#include "planner/execute/execution.h"

#include <omp.h>

#define IMAGINATION_KEY UINT64_C(0x696d6167696e65)

uint64_t wr_imagination_for(uint64_t seed, uint32_t supply, uint64_t world)
{
    return wr_hash_number(wr_hash_number(IMAGINATION_KEY + supply, seed), world);
}

/* Its policies share the true fire, and most of their predictions. */
double wr_work_of_a_world(const wr_scenario *scenario)
{
    return (double)(wr_spreading_work(scenario) * (1 + WR_MOST_PREDICTIONS));
}

bool wr_mission_pool_init(wr_mission_pool *pool, const wr_execution *execution)
{
    *pool = (wr_mission_pool){execution,
                              wr_allocate((size_t)execution->options.threads, sizeof(wr_mission))};

    bool ok = pool->missions != NULL;
    for (int i = 0; ok && i < execution->options.threads; i++) {
        ok = wr_mission_init(&pool->missions[i], &execution->context);
    }
    return ok;
}

void wr_mission_pool_free(wr_mission_pool *pool)
{
    for (int i = 0; pool->missions && i < pool->execution->options.threads; i++) {
        wr_mission_free(&pool->missions[i]);
    }
    free(pool->missions);
}

static bool run_world(const wr_execution *execution, wr_mission *mission,
                      const wr_mission_batch *batch, uint64_t world, wr_mission_result *results,
                      wr_error *error)
{
    uint64_t seed = execution->options.seed;
    bool ok =
        wr_enter_world(&mission->truth, seed, batch->supply, world) || wr_out_of_memory(error);

    for (size_t i = 0; ok && i < batch->order_count && !wr_deadline_passed(&execution->deadline);
         i++) {
        wr_policy_spec orders = batch->orders[i];

        orders.seed = wr_imagination_for(seed, batch->supply, world);
        ok = wr_run_mission(mission, &orders, &execution->deadline, NULL, error);
        results[i] = mission->result;
    }

    results[0].work += wr_work_of_a_world(execution->scenario);
    return ok;
}

bool wr_run_own_worlds(wr_mission_pool *pool, const wr_mission_batch *batch, wr_rank rank,
                       wr_mission_result *results, size_t *finished, wr_error *error)
{
    const wr_execution *execution = pool->execution;
    size_t unfinished = batch->count;
    size_t failed = batch->count;

#pragma omp parallel for num_threads(execution->options.threads) schedule(dynamic)                 \
    reduction(min                                                                                  \
              : unfinished)
    for (size_t i = rank.rank; i < batch->count; i += rank.size) {
        wr_error cause;

        if (i < unfinished && !wr_deadline_passed(&execution->deadline) &&
            !run_world(execution, &pool->missions[omp_get_thread_num()], batch, batch->first + i,
                       results + i * batch->order_count, &cause)) {
#pragma omp critical(wr_mission_failure)
            if (i < failed) {
                failed = i;
                *error = cause;
            }
        }
        unfinished = i < unfinished && wr_deadline_passed(&execution->deadline) ? i : unfinished;
    }
    *finished = unfinished;
    return failed == batch->count;
}
