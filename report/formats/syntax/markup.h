/* Users' words in XML, SVG and HTML. */
#pragma once

#include "base/text.h"

/* For an element's content, not for an attribute. What XML cannot hold becomes a question mark. */
void wr_append_escaped(wr_text *text, const char *words);
