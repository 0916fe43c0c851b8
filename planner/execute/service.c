/* Missions on the other ranks of a cluster. */
#include "planner/execute/execution.h"

#include <float.h>

/* The orders follow it, each with the index of its route. A reply is the rank's count of finished
 * worlds, and then the debriefs of its own. */
typedef struct order {
    wr_sortie sortie;
    double seconds_left;
} order;

typedef struct outpost {
    wr_execution *execution;
    wr_squadron squadron;
    WR_LIST(wr_orders) orders;
    WR_LIST(wr_debrief) debriefs;
} outpost;

static bool ask_team(const wr_execution *e, const wr_sortie *sortie, wr_error *error)
{
    order o = {*sortie, wr_seconds_left(&e->deadline)};
    wr_text request = {0};

    wr_put(&request, &o, sizeof o);
    for (size_t i = 0; i < sortie->order_count; i++) {
        size_t opening = wr_opening_of(e, &sortie->orders[i]);

        wr_put(&request, &sortie->orders[i], sizeof(wr_orders));
        wr_put(&request, &opening, sizeof opening);
    }

    bool ok = wr_ask_team(&e->team, &request, error);
    free(request.items);
    return ok;
}

bool wr_run_worlds(wr_squadron *squadron, const wr_sortie *sortie, wr_debrief *debriefs,
                   size_t *finished, wr_error *error)
{
    const wr_team *team = &squadron->execution->team;
    size_t ranks = wr_team_size(team);
    wr_error theirs;

    *finished = 0;
    if (ranks > 1 && !ask_team(squadron->execution, sortie, error)) {
        return false;
    }

    bool ok = wr_run_own_worlds(squadron, sortie, (wr_seat){0, ranks}, debriefs, finished, error);
    ok = wr_collect(team, ok ? error : &theirs) && ok;
    for (size_t rank = 1; ok && rank < ranks; rank++) {
        wr_reader reply = wr_reply_of(team, rank);
        size_t done = 0;

        wr_take(&reply, &done, sizeof done);
        *finished = wr_fewer(*finished, done);
        for (size_t i = rank; i < done; i += ranks) {
            wr_take(&reply, &debriefs[i * sortie->order_count],
                    sortie->order_count * sizeof *debriefs);
        }
    }
    return ok;
}

/* The other ranks take the execution up as if from a checkpoint. */
static bool open_service(void **state, const wr_scenario *scenario, int threads, json_t *brief,
                         wr_error *error)
{
    outpost *s = *state = calloc(1, sizeof *s);

    if (!s || !(s->execution = calloc(1, sizeof *s->execution))) {
        return wr_out_of_memory(error);
    }

    wr_execution *e = s->execution;
    wr_mandate mandate = {e, wr_default_execute_options()};

    e->scenario = scenario;
    e->checkpoint = wr_checkpoint_in(brief);
    e->theatre.costs = wr_default_costs();
    if (!wr_read_ledger(wr_keep_mandate, &mandate, brief, error)) {
        return false;
    }

    wr_costs costs = e->theatre.costs;
    mandate.given.costs = &costs;
    mandate.given.threads = threads;
    mandate.given.budget_s = DBL_MAX; /* each request says how long it may take */
    return wr_settle_execution(e, &mandate.given, error) &&
           wr_prepare_theatre(e, &mandate.given, error) &&
           (wr_squadron_init(&s->squadron, e) || wr_out_of_memory(error));
}

static bool answer(void *state, wr_seat seat, wr_reader request, wr_text *reply, wr_error *error)
{
    outpost *s = state;
    size_t finished = 0;
    order o;

    wr_take(&request, &o, sizeof o);
    size_t width = o.sortie.order_count;
    if (!wr_reserve(&s->orders, width) || !wr_reserve(&s->debriefs, o.sortie.count * width)) {
        return wr_out_of_memory(error);
    }
    for (size_t i = 0; i < width; i++) {
        size_t opening = 0;

        wr_take(&request, &s->orders.items[i], sizeof(wr_orders));
        wr_take(&request, &opening, sizeof opening);
        s->orders.items[i].route = wr_opening_at(s->execution, opening);
    }

    o.sortie.orders = s->orders.items;
    s->execution->deadline.time = wr_now() + o.seconds_left;
    if (!wr_run_own_worlds(&s->squadron, &o.sortie, seat, s->debriefs.items, &finished, error)) {
        return false;
    }
    wr_put(reply, &finished, sizeof finished);
    for (size_t i = seat.rank; i < finished; i += seat.size) {
        wr_put(reply, &s->debriefs.items[i * width], width * sizeof(wr_debrief));
    }
    return true;
}

static void close_service(void *state)
{
    outpost *s = state;

    if (s) {
        wr_squadron_free(&s->squadron);
        wr_execution_free(s->execution);
        free(s->orders.items);
        free(s->debriefs.items);
        free(s);
    }
}

const wr_service wr_executing_service = {open_service, answer, close_service};
