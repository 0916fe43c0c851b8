/* A checkpoint's checksum stops nearly every mutant, so its state is also read without that. */
#include "base/job/checkpoint.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

/* A field of every kind that an archive has. */
typedef struct sample {
    bool flag;
    double number;
    uint64_t count;
    int whole;
    size_t index;
    const char *text;
    double pair[2];
    WR_LIST(uint64_t) words;
} sample;

static void serialize_sample(wr_archive archive, void *state)
{
    sample *s = state;
    wr_archive inner = wr_section(archive, "inner");
    wr_archive item = wr_list_item(archive, "items", 0);

    wr_serialize_flag(archive, "flag", &s->flag);
    wr_serialize_number(archive, "number", &s->number);
    wr_serialize_count(archive, "count", &s->count);
    wr_serialize_int(inner, "whole", &s->whole);
    wr_serialize_index(inner, "index", &s->index, 10);
    wr_serialize_text(item, "text", &s->text);
    wr_serialize_words(item, "pair", s->pair, sizeof s->pair);
    wr_serialize_list(item, "words", &s->words);
}

static void describe_run(wr_archive archive, void *seed)
{
    wr_serialize_count(archive, "seed", seed);
}

/* What was read must be written, and read again, without change. */
static void check_round_trip(sample *first)
{
    sample second = {0};
    json_t *pages[2] = {NULL, NULL};
    wr_error error;

    FUZZ_CHECK(first->index < 10 && first->whole >= 0);
    FUZZ_CHECK(wr_write_archive(serialize_sample, first, &pages[0], &error));
    FUZZ_CHECK(wr_read_archive(serialize_sample, &second, pages[0], &error));
    FUZZ_CHECK(wr_write_archive(serialize_sample, &second, &pages[1], &error));
    FUZZ_CHECK(json_equal(pages[0], pages[1]));
    json_decref(pages[0]);
    json_decref(pages[1]);
    free(second.words.items);
}

bool fuzz_checkpoint(const char *bytes, size_t length)
{
    const char *path = fuzz_file(bytes, length);
    wr_checkpoint checkpoint;
    uint64_t seed = 1;
    wr_error error;

    if (!wr_checkpoint_open(&checkpoint, path, 1, describe_run, &seed, &error)) {
        fuzz_accepted(error.status, &error, path);
    }
    wr_checkpoint_free(&checkpoint);

    json_t *root = json_loadb(bytes, length, 0, NULL);
    sample s = {0};
    bool is_accepted =
        wr_read_archive(serialize_sample, &s, json_object_get(root, "state"), &error) ||
        fuzz_accepted(error.status, &error, "its ");
    if (is_accepted) {
        check_round_trip(&s);
    }
    free(s.words.items);
    json_decref(root);
    return is_accepted;
}
