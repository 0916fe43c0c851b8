/* A selector in a ledger. */
#include "stats/selection/keeping.h"
#include "base/hash.h"
#include "stats/sources/selector.h"

static void keep_options(wr_ledger ledger, void *state)
{
    wr_selector *selector = state;
    wr_select_options *o = &selector->options;
    uint64_t names = 0;

    for (size_t i = 0; i < selector->count; i++) {
        names = wr_hash_number(names, wr_hash_text(selector->names[i]));
    }
    wr_keep_text(ledger, "command", &(const char *){"select"});
    wr_keep_count(ledger, "alternatives", &names);
    wr_keep_text(ledger, "method", &o->method);
    wr_keep_text(ledger, "criterion", &o->criterion);
    wr_keep_number(ledger, "tail", &o->tail);
    wr_keep_flag(ledger, "minimize", &o->minimize);
    wr_keep_number(ledger, "lowest", &o->range[0]);
    wr_keep_number(ledger, "highest", &o->range[1]);
    wr_keep_number(ledger, "confidence", &o->confidence);
    wr_keep_number(ledger, "indifference", &o->indifference);
    wr_keep_count(ledger, "first_stage", &o->first_stage);
    wr_keep_flag(ledger, "independent", &o->independent);
    wr_keep_count(ledger, "seed", &o->seed);
    wr_keep_text(ledger, "work", &o->work);
}

static void keep_selector(wr_ledger ledger, void *state)
{
    wr_selector *selector = state;

    wr_keep_analysis(ledger, &selector->analysis, selector->careers);
}

/* A table is quicker to read again. */
bool wr_resume_selector(wr_selector *selector, wr_error *error)
{
    const wr_select_options *o = &selector->options;

    return wr_checkpoint_open(&selector->checkpoint, selector->is_table ? NULL : o->checkpoint,
                              o->checkpoint_every_s, keep_options, selector, error) &&
           wr_checkpoint_restore(&selector->checkpoint, keep_selector, selector, error);
}

bool wr_save_selector(wr_selector *selector, wr_error *error)
{
    return wr_checkpoint_save(&selector->checkpoint, keep_selector, selector, error);
}
