#include "base/job/threads.h"

#include "base/list.h"

#include <omp.h>
#include <pthread.h>
#include <sys/resource.h>

/* Each thread tried takes some tens of microseconds from a budget, so with no limit in sight a few
 * speak for the rest. */
enum {
    SAMPLE = 4
};

/* The addresses that glibc sets aside for each thread that allocates. */
#define ARENA_BYTES ((rlim_t)64 << 20)

static rlim_t limit_on(int resource)
{
    struct rlimit limit;

    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

static void *wait_at_gate(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* How many of these the system lets live at once. */
static int try_threads(int count)
{
    pthread_t *threads = wr_allocate((size_t)count, sizeof *threads);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    int made = 0;

    pthread_mutex_lock(&gate);
    while (threads && made < count &&
           pthread_create(&threads[made], NULL, wait_at_gate, &gate) == 0) {
        made++;
    }
    pthread_mutex_unlock(&gate);

    for (int i = 0; i < made; i++) {
        pthread_join(threads[i], NULL);
    }
    free(threads);
    return made;
}

/* OpenMP keeps its threads, so they take their stacks before the run takes the memory. */
static int start_threads(int size)
{
    int members = 0;

#pragma omp parallel num_threads(size) reduction(+ : members)
    members++;

    return members;
}

int wr_settle_threads(int wanted)
{
    wanted = wanted > 0 ? wanted : omp_get_max_threads();
    wanted = wanted < WR_MOST_THREADS ? wanted : WR_MOST_THREADS;
    if (wanted <= 1) {
        return 1;
    }

    int helpers = wanted - 1;
    if (limit_on(RLIMIT_AS) < RLIM_INFINITY || limit_on(RLIMIT_DATA) < RLIM_INFINITY) {
        /* Three quarters of the room are left for the work itself. */
        rlim_t arenas = limit_on(RLIMIT_AS) / ARENA_BYTES;

        return start_threads(
            1 + try_threads(arenas < 4 * (rlim_t)helpers ? (int)arenas : 4 * helpers) / 4);
    }

    int tried = helpers < SAMPLE || limit_on(RLIMIT_NPROC) < 4096 ? helpers : SAMPLE;
    int made = try_threads(tried);
    return made == tried ? wanted : 1 + made / 2;
}
