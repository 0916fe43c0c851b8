#include "base/notes.h"

#include "base/text.h"

#include <string.h>

enum {
    KEPT_OF_A_KIND = 3,
    LONGEST_TEXT = 1024,
    ROOM_FOR_COUNT = 48,
};

typedef struct wr_note_kind {
    const char *format; /* a literal, so it outlives the notes */
    const char *group;
    size_t count;
    char *end_of_last; /* of the last sentence kept, which has room for the count there */
} wr_note_kind;

/* NULL when memory runs out. */
static wr_note_kind *find_kind(wr_notes *notes, const char *group, const char *format)
{
    for (size_t i = notes->kinds.count; i-- > 0;) {
        wr_note_kind *kind = &notes->kinds.items[i];

        if (kind->format == format && strcmp(kind->group, group) == 0) {
            return kind;
        }
    }

    wr_note_kind kind = {.format = format, .group = wr_arena_string(&notes->arena, group)};
    if (!kind.group || !wr_push(&notes->kinds, kind)) {
        return NULL;
    }
    return &notes->kinds.items[notes->kinds.count - 1];
}

/* Returns the end of the sentence, or NULL when memory runs out. */
static char *keep(wr_notes *notes, wr_level level, const char *subject, const char *text)
{
    wr_sentences *sentences = level == WR_WARNING ? &notes->warnings : &notes->notes;
    size_t size = (subject ? strlen(subject) + 2 : 0) + strlen(text) + ROOM_FOR_COUNT;
    char *sentence = wr_arena_allocate(&notes->arena, size, 1);

    if (!sentence || !wr_push(sentences, sentence)) {
        notes->lacked_memory = true;
        return NULL;
    }
    wr_format(sentence, size, "%s%s%s", subject ? subject : "", subject ? ": " : "", text);
    wr_make_printable(sentence);
    return sentence + strlen(sentence);
}

void wr_notes_vadd(wr_notes *notes, wr_level level, const char *group, const char *subject,
                   const char *format, va_list arguments)
{
    wr_note_kind alone = {0};
    wr_note_kind *kind = group ? find_kind(notes, group, format) : &alone;
    char text[LONGEST_TEXT];

    if (!kind) {
        notes->lacked_memory = true;
        return;
    }

    kind->count++;
    if (kind->count <= KEPT_OF_A_KIND) {
        wr_vformat(text, sizeof text, format, arguments);
        kind->end_of_last = keep(notes, level, subject, text);
    } else if (kind->end_of_last) {
        wr_format(kind->end_of_last, ROOM_FOR_COUNT, " (and %zu more like this)",
                  kind->count - KEPT_OF_A_KIND);
    }
}

void wr_notes_add(wr_notes *notes, wr_level level, const char *group, const char *subject,
                  const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    wr_notes_vadd(notes, level, group, subject, format, arguments);
    va_end(arguments);
}

void wr_notes_append(wr_notes *notes, const wr_notes *from)
{
    for (size_t i = 0; i < from->notes.count; i++) {
        keep(notes, WR_NOTE, NULL, from->notes.items[i]);
    }
    for (size_t i = 0; i < from->warnings.count; i++) {
        keep(notes, WR_WARNING, NULL, from->warnings.items[i]);
    }
    notes->lacked_memory |= from->lacked_memory;
}

void wr_notes_free(wr_notes *notes)
{
    free(notes->notes.items);
    free(notes->warnings.items);
    free(notes->kinds.items);
    wr_arena_free(&notes->arena);
    *notes = (wr_notes){0};
}
