#include "maps/load/formats/geojson_flaws.h"

#include "base/json_text.h"

#include <string.h>

static const char *const repairs[WR_FLAW_COUNT] = {
    [WR_FLAW_SPELLING] = "a type in other letter case or with spaces is read as the standard one",
    [WR_FLAW_TYPE] = "a missing or unknown \"type\" is taken from the object's other members",
    [WR_FLAW_NO_PROPERTIES] = "a missing \"properties\" is read as none",
    [WR_FLAW_ID] = "an \"id\" that is neither text nor a number is ignored",
    [WR_FLAW_BBOX] = "a \"bbox\" that is not four or six numbers from south to north is ignored",
    [WR_FLAW_FOREIGN_MEMBER] = "a member that belongs to another type of object is ignored",
    [WR_FLAW_NEEDLESS_COLLECTION] =
        "a GeometryCollection within another, or of one geometry, is read as its parts",
    [WR_FLAW_TEXT_COORDINATE] = "a coordinate written as text is read as a number",
    [WR_FLAW_HEIGHT] = "a third coordinate that is not a number is ignored",
    [WR_FLAW_RING_HEIGHTS] = "a ring that ends at another height than it began is read as closed",
    [WR_FLAW_WINDING] = "a ring that winds against the right-hand rule is turned round",
    [WR_FLAW_LONG_POSITION] = "a position of four or more numbers is read as its first two",
    [WR_FLAW_DECIMAL_COMMAS] = ("a position of four whole numbers is read as its first two; if "
                                "its commas are decimal marks, write points instead"),
};

void wr_find_flaw_if(wr_flaws *flaws, wr_flaw flaw, bool is_there)
{
    if (is_there && !flaws->is_found[flaw]) {
        flaws->is_found[flaw] = true;
        flaws->first_feature[flaw] = flaws->feature;
    }
}

static bool is_sound_box(const json_t *box)
{
    size_t size = json_array_size(box);

    for (size_t i = 0; i < size; i++) {
        if (!json_is_number(json_array_get(box, i))) {
            return false;
        }
    }
    return (size == 4 || size == 6) && json_number_value(json_array_get(box, 1)) <=
                                           json_number_value(json_array_get(box, size / 2 + 1));
}

void wr_inspect_object(wr_flaws *flaws, const json_t *object, const char *type)
{
    const char *written = json_string_value(wr_member_of(object, "type"));
    const json_t *box = json_object_get(object, "bbox");
    const json_t *id = json_object_get(object, "id");
    bool is_collection = strcmp(type, "FeatureCollection") == 0;
    bool is_feature = strcmp(type, "Feature") == 0;

    if (written && wr_is_word(written, type)) {
        wr_find_flaw_if(flaws, WR_FLAW_SPELLING, strcmp(written, type) != 0);
    } else {
        wr_find_flaw_if(flaws, WR_FLAW_TYPE, true);
    }
    wr_find_flaw_if(flaws, WR_FLAW_BBOX, box && !is_sound_box(box));
    wr_find_flaw_if(flaws, WR_FLAW_ID,
                    is_feature && id && !json_is_string(id) && !json_is_number(id));
    wr_find_flaw_if(flaws, WR_FLAW_NO_PROPERTIES,
                    is_feature && !wr_member_of(object, "properties"));
    wr_find_flaw_if(flaws, WR_FLAW_FOREIGN_MEMBER,
                    json_object_get(object, is_collection ? "properties" : "features"));
    wr_find_flaw_if(flaws, WR_FLAW_FOREIGN_MEMBER,
                    !is_feature && json_object_get(object, "geometry"));
    wr_find_flaw_if(flaws, WR_FLAW_FOREIGN_MEMBER,
                    (is_collection || is_feature) && json_object_get(object, "coordinates"));
}

void wr_note_flaws(wr_loader *loader, const wr_flaws *flaws, const char *file, bool is_layer)
{
    for (size_t i = is_layer ? 0 : WR_FLAW_LONG_POSITION; i < WR_FLAW_COUNT; i++) {
        char where[48] = "";

        if (flaws->first_feature[i] > 0) {
            wr_format(where, sizeof where, " (first in feature %zu)", flaws->first_feature[i]);
        }
        if (flaws->is_found[i]) {
            wr_tell(loader, i == WR_FLAW_DECIMAL_COMMAS ? WR_WARNING : WR_NOTE, NULL, "%s: %s%s",
                    file, repairs[i], where);
        }
    }
}
