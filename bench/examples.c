/* The whole of `wayrank plan`, timed from outside. Usage: bench_examples WAYRANK SCENARIO... */
#include "bench/support.h"

enum {
    ROUNDS = 11
};

/* The commands take turns, so that a busy spell slows them alike. Returns the least time of merely
 * starting the program. */
static double time_example(const char *wayrank, const char *path)
{
    const char *const commands[][5] = {
        {wayrank, "--version"},
        {wayrank, "routes", path, "--work=0"},
        {wayrank, "plan", path, "--threads=1"},
        {wayrank, "plan", path, "--threads=2"},
    };
    double least[] = {INFINITY, INFINITY, INFINITY, INFINITY};

    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < WR_COUNT(commands); i++) {
            least[i] = wr_min(least[i], 1e3 * run_command(commands[i]).seconds);
        }
    }
    printf("| `%s` | %.0f ms | %.0f ms | %.0f ms |\n", wr_file_name(path), least[1], least[2],
           least[3]);
    return least[0];
}

int main(int argc, char **argv)
{
    double starting = INFINITY;

    require(argc > 2, "usage: bench_examples WAYRANK SCENARIO...");
    begin_table("example | the shortest route alone | `plan`, one thread | two threads");
    for (int i = 2; i < argc; i++) {
        double least = time_example(argv[1], argv[i]);

        starting = wr_min(starting, least);
    }
    printf("\nOf each, starting the program takes %.0f ms.\n", starting);
    return 0;
}
