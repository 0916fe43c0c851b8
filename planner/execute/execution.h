/* An experiment on policies, for the reports.
 *
 * Every policy runs in every world, so that all their means are matched. Each pressure has an
 * analyzer of its own, since a vehicle cannot choose its pressure; that reads the worlds as rows of
 * a table. */
#ifndef WR_PLANNER_EXECUTE_EXECUTION_H
#define WR_PLANNER_EXECUTE_EXECUTION_H

#include "planner/execute/mission.h"
#include "planner/plan/result.h"

enum {
    WR_MOST_POLICIES = 64, /* under one pressure */
    WR_MOST_PRESSURES = 8,
    WR_WORLDS_A_BATCH = 32,
};

/* In units of work: with less than this, the first plan may miss the obvious. */
#define WR_ESSENTIAL_PLANNING 1e6

/* It must stay where it is. */
struct wr_execution {
    wr_arena arena;
    const wr_scenario *scenario;
    wr_execute_options options; /* without its pointers, but for the callback */
    wr_rules rules;
    wr_work_budget limits;
    wr_mission_context context;
    wr_result *plan; /* the first */

    wr_policy *policies;
    wr_policy_spec *orders;      /* for each policy */
    size_t initial_routes_tried; /* the policies before this one have their routes */
    size_t width;                /* the policies under one pressure */
    size_t budget_count;         /* after "never", they come in groups with one of each */
    size_t pressure_count;
    wr_analysis analyses[WR_MOST_PRESSURES];

    WR_LIST(wr_mission_result) results; /* world by world, then policy by policy */
    size_t worlds;                      /* that count; more may have been run */
    double bounds[2];                   /* on any score */
    double unchanged_bounds[2];         /* on that of the route that "never" keeps to */

    uint64_t planning_work; /* that the first plan and the choice of routes were allowed */
    uint64_t work;          /* of the worlds */
    bool assumed_pressures;
    bool assumed_indifference;
    bool is_hurried; /* the deadline cut the first plan or that choice short */
    wr_stop stop;
    double began;
    double seconds;
    atomic_bool cancelled;
    wr_deadline deadline;
    wr_worker_group workers;
    wr_checkpoint checkpoint;
};

static inline size_t wr_policy_count(const wr_execution *execution)
{
    return execution->width * execution->pressure_count;
}

static inline const wr_mission_result *wr_mission_result_of(const wr_execution *execution,
                                                            size_t world, size_t policy)
{
    return &execution->results.items[world * wr_policy_count(execution) + policy];
}

/* NULL while there are no trials. */
const wr_policy *wr_best_policy(const wr_execution *execution, size_t pressure);

/* policies.c: the lists in the options into policies and orders, which still lack their routes. */
bool wr_list_policies(wr_execution *execution, const wr_execute_options *options, wr_error *error);

/* preparation.c. The first checks the options and lists the policies. The second makes the first
 * plan and hires the worker group; with a checkpoint it goes on from that. */
bool wr_settle_execution(wr_execution *execution, const wr_execute_options *given, wr_error *error);
bool wr_prepare_context(wr_execution *execution, const wr_execute_options *given, wr_error *error);

/* Tells the caller, and returns whether to go on. */
bool wr_report_execution(wr_execution *execution, wr_progress progress);

/* serialize.c */
typedef struct wr_execution_spec {
    wr_execution *execution;
    wr_execute_options given;
} wr_execution_spec;

wr_serializer wr_serialize_execution_spec; /* what the result depends on */
wr_serializer
    wr_serialize_planning_work; /* these three are of an execution, and are read in turn */
wr_serializer wr_serialize_first_plan;
wr_serializer wr_serialize_missions;
bool wr_save_execution(wr_execution *execution, wr_error *error);

/* initial_routes.c: the routes to set out on, and the time at which a mission is given up. */
bool wr_set_limit(wr_execution *execution, wr_error *error);
bool wr_choose_initial_routes(wr_execution *execution, const char *route, wr_error *error);

/* A route to set out on goes by its index among the first plan's candidates. */
size_t wr_initial_route_of(const wr_execution *execution, const wr_policy_spec *orders);
const wr_itinerary *wr_initial_route_at(const wr_execution *execution, size_t candidate);
void wr_set_out_on(wr_execution *execution, size_t policy, size_t candidate);

/* worlds.c. The seed of the worlds that the vehicle imagines while it is in a true one. */
uint64_t wr_imagination_for(uint64_t seed, uint32_t supply, uint64_t world);

/* Beyond that of its missions. */
double wr_work_of_a_world(const wr_scenario *scenario);

/* Runs each of the orders in each of some worlds, across threads and ranks. *finished is how many
 * worlds were done, in an unbroken run from the first, by the deadline. */
typedef struct wr_mission_batch {
    const wr_policy_spec *orders;
    size_t order_count;
    uint32_t supply;
    uint64_t first;
    size_t count;
} wr_mission_batch;

typedef struct wr_mission_pool {
    const wr_execution *execution;
    wr_mission *missions; /* one for each thread */
} wr_mission_pool;

/* Free it whether or not this succeeds. */
bool wr_mission_pool_init(wr_mission_pool *pool, const wr_execution *execution);
void wr_mission_pool_free(wr_mission_pool *pool);

/* One rank's share: the worlds whose place in the mission batch is its rank, modulo the size.
 * *finished takes the others' as done. */
bool wr_run_own_worlds(wr_mission_pool *pool, const wr_mission_batch *batch, wr_rank rank,
                       wr_mission_result *results, size_t *finished, wr_error *error);

/* service.c */
bool wr_run_worlds(wr_mission_pool *pool, const wr_mission_batch *batch, wr_mission_result *results,
                   size_t *finished, wr_error *error);
extern const wr_service wr_executing_service;

#endif
