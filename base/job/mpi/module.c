#include "base/job/mpi/module.h"

#include "base/error.h"

#include <mpi.h>
#include <stdlib.h>
#include <time.h>

enum {
    EAGER_POLLS = 2000,
    NAP_NS = 100000,
};

typedef struct session {
    MPI_Comm ranks; /* a copy of the world, so that a program's own messages are not disturbed */
    bool started_mpi;
} session;

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows neither MPI_Igatherv nor polling. */

/* MPI's own waiting spins, which would take a processor from a rank that has work to do. */
static bool await(int status, MPI_Request *request)
{
    int is_done = 0;

    for (int polls = 0; status == MPI_SUCCESS && !is_done; polls += polls < EAGER_POLLS) {
        if (polls == EAGER_POLLS) {
            nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
        }
        status = MPI_Request_get_status(*request, &is_done, MPI_STATUS_IGNORE);
    }
    return MPI_Wait(request, MPI_STATUS_IGNORE) == MPI_SUCCESS && status == MPI_SUCCESS;
}

static bool broadcast(void *state, void *bytes, int count)
{
    const session *s = state;
    MPI_Request request = MPI_REQUEST_NULL;

    return await(MPI_Ibcast(bytes, count, MPI_BYTE, 0, s->ranks, &request), &request);
}

static bool gather(void *state, const void *own, int count, void *all, const int *counts,
                   const int *offsets)
{
    const session *s = state;
    MPI_Request request = MPI_REQUEST_NULL;

    return await(
        MPI_Igatherv(own, count, MPI_BYTE, all, counts, offsets, MPI_BYTE, 0, s->ranks, &request),
        &request);
}

/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static void close_session(void *state, bool has_failed)
{
    session *s = state;

    if (!has_failed) {
        MPI_Comm_free(&s->ranks);
    }
    if (!has_failed && s->started_mpi) {
        MPI_Finalize();
    }
    free(s);
}

static bool count_neighbours(MPI_Comm ranks, int *count)
{
    MPI_Comm machine = MPI_COMM_NULL;

    WR_TRY(MPI_Comm_split_type(ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine) ==
           MPI_SUCCESS);
    WR_TRY(MPI_Comm_size(machine, count) == MPI_SUCCESS);
    return MPI_Comm_free(&machine) == MPI_SUCCESS;
}

static bool begin_session(session *s, wr_transport *transport)
{
    int is_running = 0;
    int has_ended = 0;
    int threading = 0;

    WR_TRY(MPI_Initialized(&is_running) == MPI_SUCCESS);
    WR_TRY(MPI_Finalized(&has_ended) == MPI_SUCCESS && !has_ended);
    if (!is_running) {
        WR_TRY(MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) == MPI_SUCCESS);
        s->started_mpi = true;
    }

    WR_TRY(MPI_Comm_dup(MPI_COMM_WORLD, &s->ranks) == MPI_SUCCESS);
    WR_TRY(MPI_Comm_set_errhandler(s->ranks, MPI_ERRORS_RETURN) == MPI_SUCCESS);
    WR_TRY(MPI_Comm_rank(s->ranks, &transport->rank) == MPI_SUCCESS);
    WR_TRY(MPI_Comm_size(s->ranks, &transport->size) == MPI_SUCCESS);
    return count_neighbours(s->ranks, &transport->neighbours);
}

bool wr_mpi_open(wr_transport *transport)
{
    session *s = calloc(1, sizeof *s);

    *transport = (wr_transport){
        .state = s, .broadcast = broadcast, .gather = gather, .close = close_session};
    if (!s || !begin_session(s, transport)) {
        free(s);
        return false;
    }
    return true;
}
