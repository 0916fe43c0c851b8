/* The lines at the top of a table that begin with '#'. */
#ifndef WR_SELECT_COMMENTS_H
#define WR_SELECT_COMMENTS_H

#include "select/sheet.h"

/* NumPy and gnuplot write their headings as the last of them, "# A B C". This makes an ordinary row
 * of that, and removes the others. */
bool wr_read_comments(wr_sheet *sheet, wr_error *error);

#endif
