/* A selector in an archive. */
#include "stats/selection/serialize.h"
#include "base/hash.h"
#include "stats/sources/selector.h"

static void serialize_options(wr_archive archive, void *state)
{
    wr_selector *selector = state;
    wr_select_options *o = &selector->options;
    uint64_t names = 0;

    for (size_t i = 0; i < selector->count; i++) {
        names = wr_hash_number(names, wr_hash_text(selector->names[i]));
    }
    wr_serialize_text(archive, "command", &(const char *){"select"});
    wr_serialize_count(archive, "alternatives", &names);
    wr_serialize_text(archive, "method", &o->method);
    wr_serialize_text(archive, "criterion", &o->criterion);
    wr_serialize_number(archive, "tail", &o->tail);
    wr_serialize_flag(archive, "minimize", &o->minimize);
    wr_serialize_number(archive, "lowest", &o->range[0]);
    wr_serialize_number(archive, "highest", &o->range[1]);
    wr_serialize_number(archive, "confidence", &o->confidence);
    wr_serialize_number(archive, "indifference", &o->indifference);
    wr_serialize_count(archive, "first_stage", &o->first_stage);
    wr_serialize_flag(archive, "independent", &o->independent);
    wr_serialize_count(archive, "seed", &o->seed);
    wr_serialize_text(archive, "work", &o->work);
}

static void serialize_selector(wr_archive archive, void *state)
{
    wr_selector *selector = state;

    wr_serialize_analysis(archive, &selector->analysis, selector->histories);
}

/* A table is quicker to read again. */
bool wr_resume_selector(wr_selector *selector, wr_error *error)
{
    const wr_select_options *o = &selector->options;

    return wr_checkpoint_open(&selector->checkpoint, selector->is_table ? NULL : o->checkpoint,
                              o->checkpoint_every_s, serialize_options, selector, error) &&
           wr_checkpoint_restore(&selector->checkpoint, serialize_selector, selector, error);
}

bool wr_save_selector(wr_selector *selector, wr_error *error)
{
    return wr_checkpoint_save(&selector->checkpoint, serialize_selector, selector, error);
}
