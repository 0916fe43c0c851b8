/* While a job runs: Ctrl-C, and a line of progress on a terminal. */
#include "cli/cli.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define FIRST_SHOWN_S 0.5
#define SHOWN_EVERY_S 0.1

/* Wrappers such as timeout(1) send one interrupt twice, so only a later one means "now". */
#define INSISTENT_AFTER_S 0.5

/* A signal handler can reach nothing but globals. */
static _Atomic(wr_planner *) watched_planner;
static _Atomic(wr_selector *) watched_selector;
static _Atomic double interrupted_at;

static void cancel_watched(void)
{
    wr_planner *planner = watched_planner;
    wr_selector *selector = watched_selector;

    if (planner) {
        wr_planner_cancel(planner);
    }
    if (selector) {
        wr_selector_cancel(selector);
    }
}

static void on_interrupt(int number)
{
    if (interrupted_at == 0) {
        interrupted_at = cli_now();
    } else if (cli_now() - interrupted_at > INSISTENT_AFTER_S) {
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
    cancel_watched();
}

void cli_catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};

    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
}

void cli_watch_planner(wr_planner *planner)
{
    watched_planner = planner;
    if (interrupted_at != 0) {
        cancel_watched();
    }
}

void cli_watch_selector(wr_selector *selector)
{
    watched_selector = selector;
    if (interrupted_at != 0) {
        cancel_watched();
    }
}

static bool is_due(const cli_progress *line, double seconds)
{
    return line->is_terminal && seconds >= FIRST_SHOWN_S &&
           seconds >= line->shown_at + SHOWN_EVERY_S;
}

static void show_line(cli_progress *line, double seconds, const char *news)
{
    struct winsize window = {0};
    char text[192];

    line->shown_at = seconds;
    (void)snprintf(text, sizeof text, "%.1f s: %s", seconds, news);

    /* A line that wrapped could not be erased. */
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    (void)fprintf(stderr, "\r\033[K%.*s%s", window.ws_col > 1 ? window.ws_col - 1 : 79, text,
                  window.ws_col >= 80 ? " (Ctrl-C stops)" : "");
}

bool cli_show_progress(const wr_progress *progress, void *context)
{
    cli_progress *line = context;

    if (is_due(line, progress->seconds)) {
        char gap[32] = "";
        char news[160];

        if (!isnan(progress->gap)) {
            (void)snprintf(gap, sizeof gap, ", gap %.3g", progress->gap);
        }
        if (progress->searching) {
            (void)snprintf(news, sizeof news, "searching, %zu routes so far", progress->candidates);
        } else {
            (void)snprintf(news, sizeof news, "%" PRIu64 " trials, %zu of %zu %s left%s",
                           progress->trials, progress->contenders, progress->candidates, line->noun,
                           gap);
        }
        show_line(line, progress->seconds, news);
    }
    return interrupted_at == 0;
}

bool cli_show_repeats(uint64_t done, uint64_t wanted, double seconds, void *context)
{
    char news[64];

    if (is_due(context, seconds)) {
        (void)snprintf(news, sizeof news, "%" PRIu64 " of %" PRIu64 " repeats", done, wanted);
        show_line(context, seconds, news);
    }
    return interrupted_at == 0;
}

void cli_erase_progress(cli_progress *progress)
{
    if (progress->shown_at > 0) {
        (void)fputs("\r\033[K", stderr);
    }
    progress->shown_at = 0;
}
