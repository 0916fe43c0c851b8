/* A selector in an archive. */
#include "stats/selection/serialize.h"
#include "base/hash.h"
#include "stats/sources/selector.h"

void wr_describe_selector(wr_archive archive, void *state)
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

void wr_serialize_selector(wr_archive archive, void *state)
{
    wr_selector *selector = state;

    wr_serialize_analysis(archive, &selector->analysis);
}
