/* Ways in which a file departs from RFC 7946 but can still be read. Each gets one note a file. */
#pragma once

#include "maps/load/loader.h"

typedef enum wr_flaw {
    WR_FLAW_SPELLING,
    WR_FLAW_TYPE,
    WR_FLAW_NO_PROPERTIES,
    WR_FLAW_ID,
    WR_FLAW_BBOX,
    WR_FLAW_FOREIGN_MEMBER,
    WR_FLAW_NEEDLESS_COLLECTION,
    WR_FLAW_TEXT_COORDINATE,
    WR_FLAW_HEIGHT,
    WR_FLAW_RING_HEIGHTS,
    WR_FLAW_WINDING,
    WR_FLAW_LONG_POSITION,
    WR_FLAW_DECIMAL_COMMAS,
    WR_FLAW_COUNT,
} wr_flaw;

/* Zeroed, it has none. */
typedef struct wr_flaws {
    size_t feature; /* the number of the one being read; 0 for the collection itself */
    bool is_found[WR_FLAW_COUNT];
    size_t first_feature[WR_FLAW_COUNT];
} wr_flaws;

void wr_find_flaw_if(wr_flaws *flaws, wr_flaw flaw, bool is_there);

/* Checks the members of an object that is being read as this type. */
void wr_inspect_object(wr_flaws *flaws, const json_t *object, const char *type);

/* A scenario is its author's own, and may be written loosely: it is told only of those flaws that
 * could change its meaning. */
void wr_note_flaws(wr_loader *loader, const wr_flaws *flaws, const char *file, bool is_layer);
