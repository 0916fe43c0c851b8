/* The options. One table serves the parser, the help, the man page and the completion. */
#pragma once

#include "cli/cli.h"

typedef enum cli_value_kind {
    FLAG,
    TEXT,
    LIST,
    JOINED, /* text, to which each repeat is added after a comma */
    COUNT,
    THREADS,
    NUMBER,
    SHARE, /* a number, or a percentage */
    RANGE,
    DURATION,
} cli_value_kind;

typedef struct cli_option {
    const char *name;
    const char *value; /* its name in the help */
    cli_value_kind kind;
    unsigned commands; /* the bits of those that take it */
    size_t offset;     /* of its field in cli_arguments */
    const char *help;  /* "{result}" stands for the formats in which a result can be written */
} cli_option;

typedef struct cli_help {
    char text[200];
} cli_help;

/* With its list of formats filled in. */
cli_help cli_help_of(const cli_option *option);

/* The option that a word begins with, in the sense that this command gives it if it takes it at
 * all. NULL if there is none. */
const cli_option *cli_find_option(const char *word, unsigned command);

/* The table's rows in order, and then NULL. */
const cli_option *cli_option_at(size_t index);

/* help.c. With a NULL command it is the help of the whole program. */
wr_status cli_print_help(const cli_command *command);

/* The build gets these by `wayrank --describe man` and `bash`, which the help does not list: the
 * sections for scripts/packaging/wayrank.1.in, and the functions that completion.bash calls. */
void cli_print_manual(void);
void cli_print_completion(void);
