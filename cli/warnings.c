/* Where warnings go, and --strict. */
#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The loading's warnings, which an answer repeats as its first ones. */
static struct {
    bool are_held; /* since the same reader would otherwise get each twice */
    char **held;
    size_t held_count;
    size_t count;
} loading;

static void print_warning(const char *text)
{
    cli_fail(WR_OK, "warning: %s", text);
}

static bool streams_go_together(void)
{
    struct stat out;
    struct stat err;

    if (fstat(STDOUT_FILENO, &out) != 0 || fstat(STDERR_FILENO, &err) != 0) {
        return false;
    }
    return out.st_dev == err.st_dev && out.st_ino == err.st_ino;
}

void cli_direct_warnings(const cli_arguments *arguments)
{
    loading.are_held = !arguments->wants_json && streams_go_together();
}

static bool hold(const char *text)
{
    char **held = realloc(loading.held, (loading.held_count + 1) * sizeof *held);

    if (!held) {
        return false;
    }
    loading.held = held;
    held[loading.held_count] = strdup(text);
    if (!held[loading.held_count]) {
        return false;
    }
    loading.held_count++;
    return true;
}

void cli_take_warning(const char *text, void *context)
{
    (void)context;
    loading.count++;
    if (!loading.are_held || !hold(text)) {
        print_warning(text);
    }
}

void cli_flush_warnings(void)
{
    for (size_t i = 0; i < loading.held_count; i++) {
        print_warning(loading.held[i]);
        free(loading.held[i]);
    }
    loading.held_count = 0;
}

void cli_print_later_warnings(const wr_result *result)
{
    for (size_t i = loading.count; wr_result_warning(result, i); i++) {
        print_warning(wr_result_warning(result, i));
    }
}

wr_status cli_check_strictly(cli_run *run, const char *(*warning_at)(const cli_run *, size_t))
{
    size_t count = loading.count;

    if (!run->arguments->is_strict) {
        return WR_OK;
    }
    cli_flush_warnings();
    for (; warning_at && warning_at(run, count); count++) {
        print_warning(warning_at(run, count));
    }
    if (count == 0) {
        return WR_OK;
    }
    run->error.status = WR_BAD_INPUT;
    (void)snprintf(run->error.message, sizeof run->error.message,
                   "--strict: there is no answer while %s; put that right, or leave out --strict",
                   count == 1 ? "this warning stands" : "these warnings stand");
    return WR_BAD_INPUT;
}
