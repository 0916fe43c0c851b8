#include "cli/cli.h"
#include "cli/describe.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const cli_command *const commands[] = {&cli_plan,    &cli_simulate, &cli_routes,
                                              &cli_explain, &cli_execute,  &cli_calibrate,
                                              &cli_check,   &cli_select,   &cli_compare};

enum {
    COMMAND_COUNT = sizeof commands / sizeof commands[0]
};

/* Loading the shared libraries took a good part of a short budget before main began. That was all
 * processor time, which the kernel counts more finely than it does the time of starting. */
static double process_start(void)
{
    struct timespec used = {0};

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return cli_now() - (double)used.tv_sec - 1e-9 * (double)used.tv_nsec;
}

static wr_status print_help(const cli_command *command)
{
    if (command) {
        printf("Usage: wayrank %s %s [OPTIONS]\n\n%s\n", command->name,
               command->operands ? command->operands : "FILE", command->summary);
    } else {
        printf(
            "Wayrank chooses a route under uncertainty and says how sure it is.\n\n"
            "Usage: wayrank COMMAND FILE [OPTIONS]\n\n"
            "FILE is a GeoJSON scenario: a start, a goal, and any obstacles, areas, hazards and\n"
            "routes of your own.\n\nCommands:\n");
        for (size_t i = 0; i < COMMAND_COUNT; i++) {
            printf("  %-10s %s\n", commands[i]->name, commands[i]->summary);
        }
    }

    printf(command ? "\nOptions:\n"
                   : "\nOptions of plan; `wayrank COMMAND --help` lists each command's:\n");
    cli_print_options(command ? command->bit : CLI_PLAN);

    printf("\nExamples:\n");
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (!command || command == commands[i]) {
            printf("%s", commands[i]->examples);
        }
    }
    return cli_print("\nExit status: 0 an answer, 1 a failure while running, 2 bad input, 3 no "
                     "feasible route.\n");
}

static const cli_command *find_command(const char *name)
{
    for (size_t i = 0; name && i < COMMAND_COUNT; i++) {
        if (strcmp(name, commands[i]->name) == 0) {
            return commands[i];
        }
    }
    return NULL;
}

static wr_status run_command(const cli_command *command, int count, char **words, cli_rank rank,
                             double began)
{
    size_t room = (size_t)count + 1;
    const char **items = calloc(12 * room, sizeof *items);

    if (!items) {
        return cli_fail(WR_FAILED, "out of memory");
    }

    cli_arguments arguments = {
        .began = began,
        .layers = {items, 0},
        .settings = {items + room, 0},
        .outputs = {items + 2 * room, 0},
        .methods = {items + 3 * room, 0},
        .routes = {items + 4 * room, 0},
        .costs = {items + 5 * room, 0},
        .alternative_columns = {items + 6 * room, 0},
        .replication_columns = {items + 7 * room, 0},
        .score_columns = {items + 8 * room, 0},
        .ignored_columns = {items + 9 * room, 0},
        .conditions = {items + 10 * room, 0},
        .given = {items + 11 * room, 0},
        .traced_world = UINT64_MAX,
        .options = wr_default_plan_options(),
        .select = wr_default_select_options(),
        .compare = wr_default_compare_options(),
        .explain = wr_default_explain_options(),
        .execute = wr_default_execute_options(),
    };
    wr_status status = cli_parse(command, count, words, &arguments);

    status = status == WR_OK ? cli_check_checkpoint(&arguments) : status;
    if (status == WR_OK) {
        status = arguments.wants_help ? print_help(command) : cli_run_as(rank, command, &arguments);
    }
    free(items);
    return status;
}

/* GDAL and its libraries take over 10 ms to clear up after themselves, which would make a run late.
 * Only the leak checker has any use for that. */
static int leave(wr_status status)
{
#ifndef __SANITIZE_ADDRESS__
    (void)fflush(NULL);
    _Exit((int)status);
#endif
    return (int)status;
}

static wr_status obey(int argc, char **argv, cli_rank rank, double began)
{
    if (argc < 2) {
        return cli_fail(WR_BAD_INPUT, "no command; try `wayrank plan FILE`, or `wayrank --help`");
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        return print_help(find_command(argv[2]));
    }
    if (strcmp(argv[1], "--version") == 0) {
        return cli_print("wayrank " WR_VERSION "\n");
    }
    if (strcmp(argv[1], "--describe") == 0) {
        return cli_describe(argv[2], commands, COMMAND_COUNT);
    }

    const cli_command *command = find_command(argv[1]);
    if (!command) {
        return cli_fail(WR_BAD_INPUT, "no command \"%s\"; `wayrank --help` lists them", argv[1]);
    }
    return run_command(command, argc - 2, argv + 2, rank, began);
}

int main(int argc, char **argv)
{
    double began = process_start();

    /* A closed pipe or a full quota is then an error to report, not a sudden death. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);

    cli_rank rank = cli_take_rank();
    wr_status status = obey(argc, argv, rank, began);

    /* mpirun ends every rank when one fails, which could be before rank 0 has said what was wrong.
     */
    return leave(rank == CLI_WORKER && status == WR_BAD_INPUT ? WR_OK : status);
}
