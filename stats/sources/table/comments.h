/* The lines at the top of a table that begin with '#'. */
#ifndef WR_STATS_SOURCES_TABLE_COMMENTS_H
#define WR_STATS_SOURCES_TABLE_COMMENTS_H

#include "stats/sources/table/sheet.h"

/* NumPy and gnuplot write their headings as the last of them, "# A B C". This makes an ordinary row
 * of that, and removes the others. */
bool wr_read_comments(wr_sheet *sheet, wr_error *error);

#endif
