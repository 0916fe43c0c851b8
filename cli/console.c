/* Standard output, standard error and the clock. */
#include "cli/cli.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

wr_status cli_fail(wr_status status, const char *format, ...)
{
    char message[2048];
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    /* An argument may hold anything, and must not steer the terminal. */
    for (char *c = message; *c != '\0'; c++) {
        if ((unsigned char)*c < 0x20 || *c == 0x7f) {
            *c = '?';
        }
    }
    (void)fprintf(stderr, "wayrank: %s\n", message);
    return status;
}

wr_status cli_print(const char *text)
{
    if (fputs(text, stdout) == EOF || fflush(stdout) == EOF) {
        return cli_fail(WR_FAILED, "cannot write to standard output: %s", strerror(errno));
    }
    return WR_OK;
}

void cli_note(const char *text)
{
    cli_fail(WR_OK, "note: %s", text);
}

double cli_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
