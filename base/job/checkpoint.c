#include "base/job/checkpoint.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/job/clock.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define MARK "wayrank_checkpoint"

#define UNREVISED_WORK "has_unrevised_work"

/* However large the state, saving takes at most about this share of a run. */
#define MOST_SHARE 0.05

enum {
    FORMAT = 1
};

/* Of the values and their names, so that the layout of the text does not matter. */
static uint64_t hash_json(json_t *json)
{
    uint64_t hash =
        json_is_string(json) ? wr_hash_text(json_string_value(json)) : (uint64_t)json_is_true(json);
    const char *key = NULL;
    json_t *value = NULL;

    for (size_t i = 0; i < json_array_size(json); i++) {
        hash = wr_hash_number(hash, hash_json(json_array_get(json, i)));
    }
    json_object_foreach(json, key, value)
    {
        hash += wr_hash_number(wr_hash_text(key), hash_json(value));
    }
    return hash;
}

typedef struct checksum {
    char digits[17];
} checksum;

static checksum checksum_of(json_t *run, json_t *state)
{
    checksum sum;

    wr_format(sum.digits, sizeof sum.digits, "%016" PRIx64,
              wr_hash_number(hash_json(run), hash_json(state)));
    return sum;
}

static const char *in_words(const json_t *value)
{
    if (json_is_boolean(value)) {
        return json_is_true(value) ? "on" : "off";
    }
    return json_is_string(value) ? json_string_value(value) : "not given";
}

/* An option that is newer than the file is not in it, and so is not compared. */
static bool check_same_run(json_t *stored, const json_t *run, bool compares_scenario,
                           wr_error *error)
{
    const char *key = NULL;
    json_t *value = NULL;

    json_object_foreach(stored, key, value)
    {
        if (json_equal(value, json_object_get(run, key))) {
            continue;
        }
        if (strcmp(key, "scenario") == 0 && !compares_scenario) {
            continue;
        }
        if (strcmp(key, "scenario") == 0) {
            return wr_reject(error, "is the checkpoint of another scenario, or of this one before "
                                    "it was changed");
        }
        return wr_reject(error,
                         "is the checkpoint of another run: there \"%.40s\" was %.100s, and here "
                         "it is %.100s",
                         key, in_words(value), in_words(json_object_get(run, key)));
    }
    return true;
}

static bool adopt(wr_checkpoint *checkpoint, const json_t *root, wr_error *error)
{
    json_int_t format = json_integer_value(json_object_get(root, MARK));
    json_t *run = json_object_get(root, "run");
    json_t *state = json_object_get(root, "state");

    if (format < 1) {
        return wr_reject(error, "is not a checkpoint, or not a whole one");
    }
    if (format > FORMAT) {
        return wr_reject(error, "is a checkpoint of a later release, in format %lld", format);
    }
    if (!json_is_object(run) || !json_is_object(state) ||
        strcmp(in_words(json_object_get(root, "checksum")), checksum_of(run, state).digits) != 0) {
        return wr_reject(error, "is a damaged checkpoint: its checksum is wrong");
    }
    checkpoint->stored = json_incref(state);

    bool is_unrevised =
        json_object_get(checkpoint->run, WR_REVISED_KEY) && !json_object_get(run, WR_REVISED_KEY);

    /* The mark stays in the file, since the earlier trials do. */
    checkpoint->has_unrevised_work = is_unrevised || json_object_get(run, UNREVISED_WORK);
    if (checkpoint->has_unrevised_work) {
        WR_TRY_MEMORY(json_object_set(checkpoint->run, UNREVISED_WORK, json_true()) == 0, error);
    }
    return check_same_run(run, checkpoint->run, !is_unrevised, error);
}

/* It is read as a stream, for it may be larger than any other input. An empty file is a new one. */
static bool read_file(wr_checkpoint *checkpoint, wr_error *error)
{
    FILE *file = fopen(checkpoint->path, "rbe");
    json_error_t fault;

    if (!file) {
        return errno == ENOENT || wr_reject(error, "cannot be read");
    }

    int first = getc(file);
    bool is_new = first == EOF && !ferror(file);

    /* Jansson takes some failed allocations for faults in the text. */
    errno = 0;
    json_t *root = ungetc(first, file) == EOF ? NULL : json_loadf(file, 0, &fault);
    bool lacked_memory = !root && errno == ENOMEM;

    (void)fclose(file);
    WR_TRY_MEMORY(!lacked_memory, error);

    bool ok = is_new ? true : adopt(checkpoint, root, error);
    json_decref(root);
    return ok;
}

bool wr_checkpoint_open(wr_checkpoint *checkpoint, const char *path, double every_s,
                        wr_serializer *describe, void *run, wr_error *error)
{
    *checkpoint = (wr_checkpoint){.every_s = every_s, .due = wr_now() + every_s};
    if (!(every_s >= 0) || *path == '\0') {
        return wr_reject(error, "a checkpoint needs a file's name, and an interval of 0 or more");
    }

    checkpoint->path = strdup(path);
    WR_TRY_MEMORY(checkpoint->path, error);
    WR_TRY(wr_check_replaceable(path, error));
    WR_TRY(wr_write_archive(describe, run, &checkpoint->run, error));
    if (!read_file(checkpoint, error)) {
        wr_error cause = *error;

        return wr_fail(
            error, cause.status, "%s: %s%s", path, cause.message,
            cause.status == WR_BAD_INPUT ? "; name another file, or remove it to start anew" : "");
    }
    return true;
}

void wr_warn_of_checkpoint(const wr_checkpoint *checkpoint, wr_notes *notes)
{
    if (checkpoint->has_unrevised_work) {
        wr_notes_add(notes, WR_WARNING, NULL, checkpoint->path,
                     "it holds work of release 0.1.0, which read or simulated such a scenario less "
                     "carefully, and cannot be shown to be of this one; remove it to start anew");
    }
}

void wr_checkpoint_free(wr_checkpoint *checkpoint)
{
    free(checkpoint->path);
    json_decref(checkpoint->run);
    json_decref(checkpoint->stored);
    *checkpoint = (wr_checkpoint){0};
}

bool wr_checkpoint_save(wr_checkpoint *checkpoint, wr_serializer *serializer, void *state,
                        wr_error *error)
{
    double began = wr_now();
    json_t *json = NULL;

    WR_TRY(wr_write_archive(serializer, state, &json, error));

    json_t *root = json_pack("{s:i, s:O, s:s, s:O}", MARK, FORMAT, "run", checkpoint->run,
                             "checksum", checksum_of(checkpoint->run, json).digits, "state", json);
    wr_text text = {0};
    bool ok = wr_append_json(&text, root)
                  ? wr_replace_file(checkpoint->path, text.items, text.count, error)
                  : wr_out_of_memory(error);

    free(text.items);
    json_decref(root);
    json_decref(json);

    double now = wr_now();
    double rest = checkpoint->every_s > 0 ? (now - began) / MOST_SHARE : 0;
    checkpoint->due = now + fmax(checkpoint->every_s, rest);
    return ok;
}
