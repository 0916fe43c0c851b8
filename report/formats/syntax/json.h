/* Writing JSON in order, straight into a text. Unlike a tree built with Jansson this can hold a
 * 64-bit seed, and can give each number the fewest digits that read back exactly. */
#pragma once

#include "base/notes.h"
#include "base/text.h"
#include "wayrank/scenario.h"

#include <stdint.h>

/* Each of these writes a member of an object, or with a NULL key an item of an array, and puts in
 * the comma where one is due. */
void wr_json_open(wr_text *text, const char *key, char bracket);
void wr_json_string(wr_text *text, const char *key, const char *value); /* NULL gives null */
void wr_json_words(wr_text *text, const char *key, wr_text *words);     /* which it frees */
void wr_json_number(wr_text *text, const char *key, double value);      /* NaN gives null */
void wr_json_count(wr_text *text, const char *key, uint64_t value);
void wr_json_bool(wr_text *text, const char *key, bool value);
void wr_json_interval(wr_text *text, const char *key, const double ends[2]); /* NaN gives null */

/* Leaves the member out if the value is NULL. */
void wr_json_string_if_any(wr_text *text, const char *key, const char *value);

/* On the globe, without the noise that projection leaves in the last digits. */
void wr_json_degrees(wr_text *text, double degrees);
void wr_json_place(wr_text *text, const char *key, wr_point place, bool is_globe);

void wr_json_close(wr_text *text, char bracket);

/* Begins the next member or item on a line of its own. The second also opens it. */
void wr_json_break(wr_text *text);
void wr_json_open_line(wr_text *text, const char *key, char bracket);

/* Opens the outermost object, with the version of its layout. */
void wr_json_begin(wr_text *text);

/* The members "notes" and "warnings". */
void wr_json_notes(wr_text *text, const wr_notes *notes);
