/* A GIS keeps each property in a column of one type, and changes the values that do not fit it. */
#include "base/json_text.h"
#include "maps/load/loader.h"

#include <string.h>

/* GDAL writes a list into a column of text as "(3:a,b,c)". Returns its first item, or NULL. */
static const char *find_counted_items(const char *text)
{
    size_t digits = text[0] == '(' ? strspn(text + 1, "0123456789") : 0;

    return digits > 0 && text[1 + digits] == ':' && text[strlen(text) - 1] == ')'
               ? text + digits + 2
               : NULL;
}

static bool split_counted_list(const char *text, json_t **list, wr_error *error)
{
    const char *end = text + strlen(text) - 1;
    size_t stated = strtoul(text + 1, NULL, 10);

    *list = json_array();
    for (const char *item = find_counted_items(text); item < end;) {
        const char *comma = strchr(item, ',');
        size_t length = (size_t)((comma && stated != 1 ? comma : end) - item);

        WR_TRY_MEMORY(json_array_append_new(*list, json_stringn_nocheck(item, length)) == 0, error);
        item += length + 1;
    }
    WR_TRY_MEMORY(*list, error);
    if (json_array_size(*list) < stated || strstr(text, "...)")) {
        return wr_reject(error, "the program that saved this list cut it short; in the original, "
                                "write it as text with commas, which is kept whole");
    }
    return true;
}

/* Sets *list, for the caller to release, if the text is a list in disguise. */
static bool find_list(const char *text, json_t **list, wr_error *error)
{
    bool guessed = false;

    if (find_counted_items(text)) {
        return split_counted_list(text, list, error);
    }
    if (text[0] == '[' && !wr_parse_json(text, strlen(text), list, &guessed, error)) {
        return error->status == WR_BAD_INPUT; /* then it is only text */
    }
    return true;
}

/* In a column of lists, a single value has become a list of one. */
static bool restore_list(json_t *properties, void *item, wr_error *error)
{
    json_t *value = json_object_iter_value(item);
    json_t *list = NULL;

    if (json_is_string(value) && !find_list(json_string_value(value), &list, error)) {
        json_decref(list);
        return wr_fail_within(error, "%s \"%.100s\"", json_object_iter_key(item),
                              json_string_value(value));
    }
    value = list ? list : value;
    if (json_is_array(value)) {
        json_object_iter_set(properties, item,
                             json_array_size(value) == 1 ? json_array_get(value, 0) : value);
    }
    json_decref(list);
    return true;
}

bool wr_restore_lists(wr_loader *loader, wr_entry *entry)
{
    json_t *properties = entry->properties;

    for (void *item = json_object_iter(properties); item;
         item = json_object_iter_next(properties, item)) {
        if (wr_find_property(entry->feature.role, json_object_iter_key(item))) {
            WR_TRY(restore_list(properties, item, loader->error));
        }
    }
    return true;
}

static bool is_number_as_text(const json_t *value)
{
    const char *text = json_string_value(value);
    double number = 0;

    return text && wr_read_number(&text, &number) && *text == '\0';
}

/* Where a column begins with numbers and goes on with text, GDAL 3.6 writes GeoJSON in which 1500
 * has become "1500" and "1.5 km" has become 1.5. The first shows that the second happened. */
void wr_look_for_lost_units(wr_loader *loader, size_t first_entry)
{
    json_t *mixed = json_object();

    for (size_t i = first_entry; mixed && i < loader->entries.count; i++) {
        const wr_entry *entry = &loader->entries.items[i];

        for (void *item = json_object_iter(entry->properties); item;
             item = json_object_iter_next(entry->properties, item)) {
            const char *key = json_object_iter_key(item);
            const json_t *value = json_object_iter_value(item);

            if (is_number_as_text(value)) {
                loader->lacked_memory |= json_object_set_nocheck(mixed, key, json_true()) != 0;
            } else if (json_is_number(value) && json_object_get(mixed, key) &&
                       wr_find_property(entry->feature.role, key)) {
                wr_warn(loader, &entry->feature,
                        "%s is the bare number %.10g, and may have lost its unit: ogr2ogr drops "
                        "units from a column that begins with numbers. In the original, write "
                        "every %s as text",
                        key, json_number_value(value), key);
            }
        }
    }
    loader->lacked_memory |= !mixed;
    json_decref(mixed);
}
