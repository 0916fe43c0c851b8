#include "stats/sources/children.h"

#include "base/job/clock.h"
#include "base/list.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define GUARD_SCRIPT "trap '' HUP INT TERM; read -r line; kill -s KILL 0"

enum {
    POLL_NS = 200000,

    /* What a shell exits with. */
    CANNOT_RUN = 126,
    NOT_FOUND = 127,
    SIGNALLED = 128,
};

extern char **environ;

static void close_end(int *descriptor)
{
    if (*descriptor >= 0) {
        close(*descriptor);
        *descriptor = -1;
    }
}

/* Above the standard streams, even if the host has closed those, and shut to other children. */
static bool open_pipe(int *reading, int *writing)
{
    int ends[2];

    if (pipe(ends) != 0) {
        return false;
    }
    *reading = fcntl(ends[0], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    *writing = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(ends[0]);
    close(ends[1]);
    return *reading >= 0 && *writing >= 0;
}

/* Returns an errno value, or 0. The child gets the usual handling of signals, not the host's. */
static int spawn_shell(wr_child *child, const char *command, pid_t group, int output)
{
    char *words[] = {"sh", "-c", (char *)command, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t signals;

    if (posix_spawn_file_actions_init(&actions) != 0) {
        return ENOMEM;
    }
    int failure = posix_spawnattr_init(&attributes);
    if (failure == 0) {
        sigemptyset(&signals);
        posix_spawnattr_setsigmask(&attributes, &signals);
        sigaddset(&signals, SIGPIPE);
        sigaddset(&signals, SIGXFSZ);
        posix_spawnattr_setsigdefault(&attributes, &signals);
        posix_spawnattr_setpgroup(&attributes, group);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                                  POSIX_SPAWN_SETSIGMASK);

        bool is_wired =
            posix_spawn_file_actions_adddup2(&actions, child->spare, STDIN_FILENO) == 0 &&
            posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) == 0;
        failure = is_wired
                      ? posix_spawn(&child->id, "/bin/sh", &actions, &attributes, words, environ)
                      : ENOMEM;
        posix_spawnattr_destroy(&attributes);
    }
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static bool open_pipes(wr_child *child, int *output)
{
    WR_TRY(open_pipe(&child->spare, &child->input));
    WR_TRY(open_pipe(&child->output, output));
    WR_TRY(fcntl(child->input, F_SETFL, O_NONBLOCK) == 0);
    return fcntl(child->output, F_SETFL, O_NONBLOCK) == 0;
}

static bool start_child(wr_child *child, const char *command, pid_t group, wr_error *error)
{
    int output = -1;

    *child = (wr_child){.input = -1, .output = -1, .spare = -1};

    int failure = open_pipes(child, &output) ? spawn_shell(child, command, group, output) : errno;

    close_end(&output);
    if (failure != 0) {
        child->id = 0;
        return wr_fail(error, WR_FAILED, "cannot be started: %s", strerror(failure));
    }
    return true;
}

bool wr_start_children(wr_children *children, const char *command, size_t count, wr_error *error)
{
    *children = (wr_children){.items = wr_allocate(count, sizeof(wr_child))};
    WR_TRY(start_child(&children->guard, GUARD_SCRIPT, 0, error));
    WR_TRY_MEMORY(children->items, error);
    while (children->count < count) {
        WR_TRY(
            start_child(&children->items[children->count++], command, children->guard.id, error));
    }
    return true;
}

static void describe_end(int status, char *how, size_t size)
{
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    int number = WIFSIGNALED(status) ? WTERMSIG(status) : code - SIGNALLED;

    if (number > 0 && number < SIGRTMIN) {
        wr_format(how, size, "was killed by signal %d (%s)", number, strsignal(number));
    } else if (code == NOT_FOUND || code == CANNOT_RUN) {
        wr_format(how, size, "%s (exit status %d)",
                  code == NOT_FOUND ? "was not found" : "could not be run", code);
    } else {
        wr_format(how, size, "ended with exit status %d", code);
    }
}

bool wr_child_has_ended(wr_child *child, double wait_s, char *how, size_t size)
{
    double until = wr_now() + wait_s;
    int status = 0;

    /* A host that ignores SIGCHLD has its children reaped for it. */
    while (child->id > 0) {
        pid_t found = waitpid(child->id, &status, WNOHANG);

        if (found == child->id || (found < 0 && errno == ECHILD)) {
            child->id = 0;
        } else if (wr_now() >= until) {
            return false;
        } else {
            nanosleep(&(struct timespec){0, POLL_NS}, NULL);
        }
    }
    describe_end(status, how, size);
    return true;
}

static void kill_child(wr_child *child)
{
    if (child->id > 0) {
        kill(child->id, SIGKILL); /* it may have left the group */
        while (waitpid(child->id, NULL, 0) < 0 && errno == EINTR) {
        }
    }
    close_end(&child->input);
    close_end(&child->output);
    close_end(&child->spare);
}

/* Whatever it prints as it ends is read, or it could wait for ever to write it. */
static void read_final_output(wr_child *child, double until)
{
    char bytes[4096];
    bool has_ended = false;

    while (!has_ended && wr_now() < until) {
        has_ended = wr_child_has_ended(child, 1e-9 * POLL_NS, bytes, sizeof bytes);

        ssize_t length = read(child->output, bytes, sizeof bytes);
        size_t kept = strlen(child->final_output);
        if (length > 0) {
            wr_format(child->final_output + kept, sizeof child->final_output - kept, "%.*s",
                      (int)length, bytes);
        }
    }
}

void wr_wait_for_children(wr_children *children, double grace_s)
{
    double until = wr_now() + grace_s;

    for (size_t i = 0; i < children->count; i++) {
        close_end(&children->items[i].input);
    }
    for (size_t i = 0; i < children->count; i++) {
        read_final_output(&children->items[i], until);
    }
}

void wr_stop_children(wr_children *children)
{
    if (children->guard.id > 0) {
        kill(-children->guard.id, SIGKILL);
    }
    for (size_t i = 0; i < children->count; i++) {
        kill_child(&children->items[i]);
    }
    kill_child(&children->guard);
    free(children->items);
}
