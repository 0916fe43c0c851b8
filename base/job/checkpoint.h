/* The file in which a long run keeps its state. docs/reference/checkpoints.md has the format. */
#pragma once

#include "base/job/archive.h"
#include "base/notes.h"

#define WR_USUAL_CHECKPOINT_S 1.0

/* A run has this key if its scenario is of a kind whose reading was revised after release 0.1.0.
 * The hash in a file from before then cannot be made again, so it is not compared. */
#define WR_REVISED_KEY "revised"

/* Zeroed, it has no file. */
typedef struct wr_checkpoint {
    char *path;
    double every_s;
    double due;
    json_t *run;    /* all that the result depends on */
    json_t *stored; /* the state that the file held, or NULL if the run is new */
    bool has_unrevised_work;
} wr_checkpoint;

/* `describe` writes what the run is, and a file that is of another is refused.
 * Free the checkpoint whether or not this succeeds. */
bool wr_checkpoint_open(wr_checkpoint *checkpoint, const char *path, double every_s,
                        wr_serializer *describe, void *run, wr_error *error);
void wr_checkpoint_free(wr_checkpoint *checkpoint);

void wr_warn_of_checkpoint(const wr_checkpoint *checkpoint, wr_notes *notes);

bool wr_checkpoint_save(wr_checkpoint *checkpoint, wr_serializer *serializer, void *state,
                        wr_error *error);
