/* The commands and options in other notations, from which the build makes the man page and the
 * bash completion. `wayrank --describe` serves only that, and is not in the help. */
#ifndef WR_CLI_DESCRIBE_H
#define WR_CLI_DESCRIBE_H

#include "cli/cli.h"

/* describe.c. The notation is "man" or "bash". */
wr_status cli_describe(const char *notation, const cli_command *const *commands, size_t count);

/* manual.c: the sections that go into scripts/packaging/wayrank.1.in. */
void cli_print_manual(const cli_command *const *commands, size_t count);

/* completion.c: the functions that scripts/packaging/completion.bash calls. */
void cli_print_completion(const cli_command *const *commands, size_t count);

#endif
