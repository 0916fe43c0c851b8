/* Copies of a user's program, each with a pipe in and a pipe out, that never outlive us. */
#pragma once

#include "base/error.h"

#include <sys/types.h>

typedef struct wr_child {
    pid_t id;  /* 0 once it has been waited for */
    int input; /* our ends, which never block */
    int output;

    /* The child's end of its input. While we hold it too, a write cannot raise SIGPIPE, whose
     * handling is the host's business. */
    int spare;

    char final_output[96]; /* the start of what it printed after its input was closed */
} wr_child;

/* The children and all that they start share a process group with a guard, a shell that kills the
 * group when its pipe from us closes. So they go even if we are killed outright. */
typedef struct wr_children {
    wr_child guard;
    wr_child *items;
    size_t count;
} wr_children;

/* Stop the children whether or not this succeeds. */
bool wr_start_children(wr_children *children, const char *command, size_t count, wr_error *error);

/* Whether the child has ended, or does within `wait_s`. If so, says how in a phrase. */
bool wr_child_has_ended(wr_child *child, double wait_s, char *how, size_t size);

/* Closes their input, and gives them `grace_s` to end by themselves. */
void wr_wait_for_children(wr_children *children, double grace_s);

/* Kills what is left. */
void wr_stop_children(wr_children *children);
