/* Running missions in many worlds. Each depends on its world's number alone. */
#include "base/hash.h"
#include "planner/execute/execution.h"

#include <omp.h>

#define IMAGINATION_KEY UINT64_C(0x696d6167696e65)

uint64_t wr_imagination_for(uint64_t seed, uint32_t supply, uint64_t world)
{
    return wr_hash_number(wr_hash_number(IMAGINATION_KEY + supply, seed), world);
}

/* Its policies share the true fire, and most of their forecasts. */
double wr_work_of_a_world(const wr_scenario *scenario)
{
    return (double)(wr_spreading_work(scenario) * (1 + WR_MOST_FORECASTS));
}

bool wr_squadron_init(wr_squadron *squadron, const wr_execution *execution)
{
    *squadron = (wr_squadron){execution,
                              wr_allocate((size_t)execution->options.threads, sizeof(wr_mission))};

    bool ok = squadron->missions != NULL;
    for (int i = 0; ok && i < execution->options.threads; i++) {
        ok = wr_mission_init(&squadron->missions[i], &execution->theatre);
    }
    return ok;
}

void wr_squadron_free(wr_squadron *squadron)
{
    for (int i = 0; squadron->missions && i < squadron->execution->options.threads; i++) {
        wr_mission_free(&squadron->missions[i]);
    }
    free(squadron->missions);
}

static bool run_world(const wr_execution *execution, wr_mission *mission, const wr_sortie *sortie,
                      uint64_t world, wr_debrief *debriefs, wr_error *error)
{
    uint64_t seed = execution->options.seed;
    bool ok =
        wr_enter_world(&mission->truth, seed, sortie->supply, world) || wr_out_of_memory(error);

    for (size_t i = 0; ok && i < sortie->order_count && !wr_deadline_passed(&execution->deadline);
         i++) {
        wr_orders orders = sortie->orders[i];

        orders.seed = wr_imagination_for(seed, sortie->supply, world);
        ok = wr_run_mission(mission, &orders, &execution->deadline, NULL, error);
        debriefs[i] = mission->debrief;
    }

    debriefs[0].work += wr_work_of_a_world(execution->scenario);
    return ok;
}

bool wr_run_own_worlds(wr_squadron *squadron, const wr_sortie *sortie, wr_seat seat,
                       wr_debrief *debriefs, size_t *finished, wr_error *error)
{
    const wr_execution *execution = squadron->execution;
    size_t unfinished = sortie->count;
    size_t failed = sortie->count;

#pragma omp parallel for num_threads(execution->options.threads) schedule(dynamic)                 \
    reduction(min                                                                                  \
              : unfinished)
    for (size_t i = seat.rank; i < sortie->count; i += seat.size) {
        wr_error cause;

        if (i < unfinished && !wr_deadline_passed(&execution->deadline) &&
            !run_world(execution, &squadron->missions[omp_get_thread_num()], sortie,
                       sortie->first + i, debriefs + i * sortie->order_count, &cause)) {
#pragma omp critical(wr_mission_failure)
            if (i < failed) {
                failed = i;
                *error = cause;
            }
        }
        unfinished = i < unfinished && wr_deadline_passed(&execution->deadline) ? i : unfinished;
    }
    *finished = unfinished;
    return failed == sortie->count;
}
