/* Running missions in many worlds. Each depends on its world's number alone. */
#include "base/hash.h"
#include "planner/execute/execution.h"

#define BELIEF_KEY UINT64_C(0x696d6167696e65)

uint64_t wr_belief_seed_for(uint64_t seed, uint32_t supply, uint64_t world)
{
    return wr_hash_number(wr_hash_number(BELIEF_KEY + supply, seed), world);
}

/* Its policies share the true fire, and most of their predictions. */
double wr_work_of_a_world(const wr_scenario *scenario)
{
    return (double)(wr_spreading_work(scenario) * (1 + WR_MOST_PREDICTIONS));
}

bool wr_make_mission_pool(wr_execution *execution)
{
    wr_mission_pool *pool = &execution->pool;

    WR_TRY(wr_new(pool->missions, (size_t)execution->options.threads));
    for (int i = 0; i < execution->options.threads; i++) {
        WR_TRY(wr_mission_init(&pool->missions[i], &execution->context));
    }
    return true;
}

void wr_free_mission_pool(wr_execution *execution)
{
    wr_mission_pool *pool = &execution->pool;

    for (int i = 0; pool->missions && i < execution->options.threads; i++) {
        wr_mission_free(&pool->missions[i]);
    }
    free(pool->missions);
    free(pool->specs.items);
    free(pool->results.items);
    *pool = (wr_mission_pool){0};
}

static wr_batch_shape shape(const void *job, size_t rank_count)
{
    const wr_execution *e = job;

    (void)rank_count;
    return (wr_batch_shape){e->pool.batch.count, e->options.threads, 1, 1};
}

static wr_item_status run_world(void *job, const wr_item *item, wr_error *error)
{
    const wr_execution *e = job;
    const wr_mission_batch *batch = &e->pool.batch;
    wr_mission *mission = &e->pool.missions[item->thread];
    wr_mission_result *results = &batch->results[item->index * batch->spec_count];
    uint64_t world = batch->first + item->index;

    if (!wr_enter_world(&mission->truth, e->options.seed, batch->supply, world)) {
        return wr_item_lacks_memory(error);
    }
    for (size_t i = 0; i < batch->spec_count; i++) {
        wr_policy_spec spec = batch->specs[i];

        spec.seed = wr_belief_seed_for(e->options.seed, batch->supply, world);
        if (!wr_run_mission(mission, &spec, item->deadline, NULL, error)) {
            return WR_ITEM_FAILED;
        }
        if (wr_deadline_passed(item->deadline)) {
            return WR_ITEM_UNFINISHED;
        }
        results[i] = mission->result;
    }
    results[0].work += wr_work_of_a_world(e->scenario);
    return WR_ITEM_DONE;
}

static void transfer_input(wr_packet *packet, void *job)
{
    wr_execution *e = job;
    wr_mission_pool *pool = &e->pool;
    wr_mission_batch *batch = &pool->batch;

    wr_transfer(packet, batch);
    if (packet->is_reading) {
        wr_packet_allocated(packet, wr_reserve(&pool->specs, batch->spec_count));
        wr_packet_allocated(packet, wr_reserve(&pool->results, batch->count * batch->spec_count));
        batch->specs = pool->specs.items;
        batch->results = pool->results.items;
    }

    /* A route goes by its index. */
    for (size_t i = 0; packet->fault.status == WR_OK && i < batch->spec_count; i++) {
        wr_policy_spec *spec = &batch->specs[i];
        size_t route = packet->is_reading ? 0 : wr_initial_route_of(e, spec);

        wr_transfer(packet, spec);
        wr_transfer(packet, &route);
        spec->route = &wr_initial_candidate(e, route)->itinerary;
    }
}

static void transfer_result(wr_packet *packet, void *job, size_t index)
{
    const wr_mission_batch *batch = &((wr_execution *)job)->pool.batch;

    wr_transfer_bytes(packet, &batch->results[index * batch->spec_count],
                      batch->spec_count * sizeof(wr_mission_result));
}

const wr_batch_type wr_world_batch = {shape,          run_world,       "worlds",
                                      transfer_input, transfer_result, NULL};

bool wr_run_worlds(wr_execution *execution, wr_mission_batch batch, size_t *finished,
                   wr_error *error)
{
    execution->pool.batch = batch;
    return wr_parallel_map(&wr_world_batch, execution, &execution->runner.workers,
                           &execution->runner.deadline, finished, error);
}
