/* The commands, options and methods as bash functions that list them. */
#include "cli/options.h"

#include <stdio.h>

/* A quoted here-document takes any help text as it is. */
static void print_options(const cli_command *command)
{
    printf("    %s)\n        cat <<'END'\n", command->name);
    for (size_t i = 0; cli_option_at(i); i++) {
        const cli_option *o = cli_option_at(i);

        if (o->commands & command->bits) {
            printf("%s;%s;%s\n", o->name, o->value ? o->value : "", cli_help_of(o).text);
        }
    }
    printf("END\n        ;;\n");
}

void cli_print_completion(void)
{
    printf("_wayrank_commands() {\n    echo");
    for (size_t i = 0; i < CLI_COMMAND_COUNT; i++) {
        printf(" %s", cli_commands[i]->name);
    }

    printf("\n}\n\n_wayrank_methods() {\n    echo");
    for (size_t i = 0; wr_method_name(i); i++) {
        printf(" %s", wr_method_name(i));
    }

    printf("\n}\n\n_wayrank_options() {\n    case $1 in\n");
    for (size_t i = 0; i < CLI_COMMAND_COUNT; i++) {
        print_options(cli_commands[i]);
    }
    printf("    esac\n}\n");
}
