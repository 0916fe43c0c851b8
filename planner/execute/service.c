/* Missions on the other ranks of a cluster. */
#include "planner/execute/execution.h"

#include <float.h>

/* The orders follow it, each with the index of its route. A reply is the rank's count of finished
 * worlds, and then the mission results of its own. */
typedef struct order {
    wr_mission_batch batch;
    double seconds_left;
} order;

typedef struct rank_state {
    wr_execution *execution;
    wr_mission_pool pool;
    WR_LIST(wr_policy_spec) orders;
    WR_LIST(wr_mission_result) results;
} rank_state;

static bool ask_workers(const wr_execution *e, const wr_mission_batch *batch, wr_error *error)
{
    order o = {*batch, wr_seconds_left(&e->deadline)};
    wr_text request = {0};

    wr_put(&request, &o, sizeof o);
    for (size_t i = 0; i < batch->order_count; i++) {
        size_t initial_route = wr_initial_route_of(e, &batch->orders[i]);

        wr_put(&request, &batch->orders[i], sizeof(wr_policy_spec));
        wr_put(&request, &initial_route, sizeof initial_route);
    }

    bool ok = wr_ask_workers(&e->workers, &request, error);
    free(request.items);
    return ok;
}

bool wr_run_worlds(wr_mission_pool *pool, const wr_mission_batch *batch, wr_mission_result *results,
                   size_t *finished, wr_error *error)
{
    const wr_worker_group *workers = &pool->execution->workers;
    size_t ranks = wr_worker_group_size(workers);
    wr_error theirs;

    *finished = 0;
    if (ranks > 1 && !ask_workers(pool->execution, batch, error)) {
        return false;
    }

    bool ok = wr_run_own_worlds(pool, batch, (wr_rank){0, ranks}, results, finished, error);
    ok = wr_collect(workers, ok ? error : &theirs) && ok;
    for (size_t rank = 1; ok && rank < ranks; rank++) {
        wr_reader reply = wr_reply_of(workers, rank);
        size_t done = 0;

        wr_take(&reply, &done, sizeof done);
        *finished = wr_fewer(*finished, done);
        for (size_t i = rank; i < done; i += ranks) {
            wr_take(&reply, &results[i * batch->order_count], batch->order_count * sizeof *results);
        }
    }
    return ok;
}

/* The other ranks take the execution up as if from a checkpoint. */
static bool open_service(void **state, const wr_scenario *scenario, int threads, json_t *job_spec,
                         wr_error *error)
{
    rank_state *s = *state = calloc(1, sizeof *s);

    if (!s || !(s->execution = calloc(1, sizeof *s->execution))) {
        return wr_out_of_memory(error);
    }

    wr_execution *e = s->execution;
    wr_execution_spec spec = {e, wr_default_execute_options()};

    e->scenario = scenario;
    e->checkpoint = wr_checkpoint_in(job_spec);
    e->context.costs = wr_default_costs();
    if (!wr_read_archive(wr_serialize_execution_spec, &spec, job_spec, error)) {
        return false;
    }

    wr_costs costs = e->context.costs;
    spec.given.costs = &costs;
    spec.given.threads = threads;
    spec.given.budget_s = DBL_MAX; /* each request says how long it may take */
    return wr_settle_execution(e, &spec.given, error) &&
           wr_prepare_context(e, &spec.given, error) &&
           (wr_mission_pool_init(&s->pool, e) || wr_out_of_memory(error));
}

static bool answer(void *state, wr_rank rank, wr_reader request, wr_text *reply, wr_error *error)
{
    rank_state *s = state;
    size_t finished = 0;
    order o;

    wr_take(&request, &o, sizeof o);
    size_t width = o.batch.order_count;
    if (!wr_reserve(&s->orders, width) || !wr_reserve(&s->results, o.batch.count * width)) {
        return wr_out_of_memory(error);
    }
    for (size_t i = 0; i < width; i++) {
        size_t initial_route = 0;

        wr_take(&request, &s->orders.items[i], sizeof(wr_policy_spec));
        wr_take(&request, &initial_route, sizeof initial_route);
        s->orders.items[i].route = wr_initial_route_at(s->execution, initial_route);
    }

    o.batch.orders = s->orders.items;
    s->execution->deadline.time = wr_now() + o.seconds_left;
    if (!wr_run_own_worlds(&s->pool, &o.batch, rank, s->results.items, &finished, error)) {
        return false;
    }
    wr_put(reply, &finished, sizeof finished);
    for (size_t i = rank.rank; i < finished; i += rank.size) {
        wr_put(reply, &s->results.items[i * width], width * sizeof(wr_mission_result));
    }
    return true;
}

static void close_service(void *state)
{
    rank_state *s = state;

    if (s) {
        wr_mission_pool_free(&s->pool);
        wr_execution_free(s->execution);
        free(s->orders.items);
        free(s->results.items);
        free(s);
    }
}

const wr_service wr_executing_service = {open_service, answer, close_service};
