/* What the loader tells the user, by way of base/notes.h. */
#include "maps/load/loader.h"

static void tell(wr_loader *loader, wr_level level, const wr_feature *feature, const char *format,
                 va_list arguments)
{
    wr_notes *notes = &loader->scenario->notes;

    if (feature) {
        wr_notes_vadd(notes, level, feature->file, wr_label_of(feature).text, format, arguments);
    } else {
        wr_notes_vadd(notes, level, NULL, NULL, format, arguments);
    }
}

void wr_note(wr_loader *loader, const wr_feature *feature, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    tell(loader, WR_NOTE, feature, format, arguments);
    va_end(arguments);
}

void wr_warn(wr_loader *loader, const wr_feature *feature, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    tell(loader, WR_WARNING, feature, format, arguments);
    va_end(arguments);
}

size_t wr_tally(wr_loader *loader, const char *topic, const char *word)
{
    if (!json_object_get(loader->tallies, topic)) {
        json_object_set_new_nocheck(loader->tallies, topic, json_object());
    }

    json_t *counts = json_object_get(loader->tallies, topic);
    json_int_t before = json_integer_value(json_object_get(counts, word));

    loader->lacked_memory |=
        json_object_set_new_nocheck(counts, word, json_integer(before + 1)) != 0;
    return (size_t)before;
}
