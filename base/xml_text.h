/* XML in any encoding as UTF-8, which is all that GDAL reads surely. */
#pragma once

#include "base/text.h"

/* As wr_decode, but text that is not Unicode is read as its declaration says. The declaration is
 * then overwritten with spaces, as it may no longer be true. */
bool wr_decode_xml(const char *bytes, size_t length, wr_text *utf8, bool *guessed, wr_error *error);
