/* What people mean by keys that are not ours. All of these take a key in lower case. */
#pragma once

#include "maps/scenario/roles.h"

/* With a property, the remark is a clause about it, perhaps empty. With none, it says what we lack.
 * With neither, the key means nothing that we know. */
typedef struct wr_meaning {
    const char *property;
    const char *remark;
} wr_meaning;

wr_meaning wr_guess_meaning(wr_role role, const char *key);

/* As "units", "uom" and "speed_unit" do. */
bool wr_gives_unit(wr_role role, const char *key);

/* Whether it is a label, a style or a GIS's own bookkeeping. */
bool wr_only_describes(const char *key);
