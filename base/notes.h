/* What a reader or a run has to tell the user, short of an error. Every reader reports through
 * this, so that all that a file holds is either used or named. */
#pragma once

#include "base/arena.h"
#include "base/list.h"

#include <stdarg.h>

typedef enum wr_level {
    WR_NOTE,    /* a harmless repair or an assumption */
    WR_WARNING, /* the real risk or time may be greater than stated; it says how to put it right */
} wr_level;

typedef WR_LIST(const char *) wr_sentences;

/* Zeroed, it is empty. Failure sticks, so its owner checks once, at the end. */
typedef struct wr_notes {
    wr_sentences notes;
    wr_sentences warnings;
    bool lacked_memory;

    WR_LIST(struct wr_note_kind) kinds;
    wr_arena arena;
} wr_notes;

/* Adds the sentence "SUBJECT: TEXT", or the text alone if the subject is NULL.
 *
 * Sentences with the same format and `group`, such as a file's name, are of one kind. The first few
 * of a kind are kept and the last of those counts the rest, so that many of one kind cannot hide
 * one of another. With no group, a sentence is always kept. */
WR_PRINTF(5)
void wr_notes_add(wr_notes *notes, wr_level level, const char *group, const char *subject,
                  const char *format, ...);
void wr_notes_vadd(wr_notes *notes, wr_level level, const char *group, const char *subject,
                   const char *format, va_list arguments);

/* Adds copies of all that `from` holds. */
void wr_notes_append(wr_notes *notes, const wr_notes *from);

void wr_notes_free(wr_notes *notes);

/* NULL past the last. */
static inline const char *wr_sentence_at(const wr_sentences *sentences, size_t index)
{
    return index < sentences->count ? sentences->items[index] : NULL;
}
