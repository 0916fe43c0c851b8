/* State as JSON, for checkpoints and for the other ranks of a cluster.
 *
 * One function, a keeper, names each field of some state once, and serves both to write it and to
 * read it back. Every bit of a number survives. A failure sticks, and what follows it does nothing,
 * so a keeper need not check. The names are a stored format: see docs/checkpoints.md. */
#ifndef WR_BASE_JOB_LEDGER_H
#define WR_BASE_JOB_LEDGER_H

#include "base/text.h"

#include <jansson.h>
#include <stdint.h>

/* One JSON object. Pass it by value. */
typedef struct wr_ledger {
    json_t *page;
    bool is_reading;
    wr_error *fault;
} wr_ledger;

typedef void wr_keeper(wr_ledger ledger, void *state);

/* The caller owns *page. */
bool wr_write_ledger(wr_keeper *keeper, void *state, json_t **page, wr_error *error);
bool wr_read_ledger(wr_keeper *keeper, void *state, json_t *page, wr_error *error);

/* As one line of text. False if the page is NULL, or memory runs out. */
bool wr_append_page(wr_text *text, const json_t *page);

static inline bool wr_is_sound(wr_ledger ledger)
{
    return ledger.fault->status == WR_OK;
}

/* These fail the ledger unless their condition holds, and return whether it is still sound. */
bool wr_ledger_expects(wr_ledger ledger, bool is_valid, const char *name);
bool wr_ledger_allocated(wr_ledger ledger, bool had_memory);

wr_ledger wr_section(wr_ledger ledger, const char *name);

/* A section in a list of them. Write them in order. */
wr_ledger wr_list_item(wr_ledger ledger, const char *name, size_t index);

void wr_keep_flag(wr_ledger ledger, const char *name, bool *flag);
void wr_keep_number(wr_ledger ledger, const char *name, double *number);
void wr_keep_count(wr_ledger ledger, const char *name, uint64_t *count);
void wr_keep_int(wr_ledger ledger, const char *name, int *value);

/* Of a value that must be below `limit`. */
void wr_keep_index(wr_ledger ledger, const char *name, size_t *index, size_t limit);

/* It may be NULL. A text that is read belongs to the page. */
void wr_keep_text(wr_ledger ledger, const char *name, const char **text);

/* Memory that holds nothing but doubles and 64-bit counts, as 16 hexadecimal digits each. */
void wr_keep_words(wr_ledger ledger, const char *name, void *words, size_t bytes);

/* How many items of this size are there to be read under a name. */
size_t wr_count_kept(wr_ledger ledger, const char *name, size_t item_size);

/* The same for a WR_LIST of such items, which grows to fit. */
#define wr_keep_list(ledger, name, list)                                                           \
    do {                                                                                           \
        size_t kept = (ledger).is_reading ? wr_count_kept(ledger, name, sizeof *(list)->items)     \
                                          : (list)->count;                                         \
                                                                                                   \
        if (wr_ledger_allocated(ledger, wr_reserve(list, kept))) {                                 \
            (list)->count = kept;                                                                  \
            wr_keep_words(ledger, name, (list)->items, kept * sizeof *(list)->items);              \
        }                                                                                          \
    } while (0)

#endif
