/* Optional parts that are opened on demand, so that a run without them pays nothing for them. */
#pragma once

/* The address of `symbol` in the module with this file name, or NULL if there is no such module.
 * It then stays loaded, for neither GDAL nor MPI can be unloaded safely. */
void *wr_find_in_module(const char *name, const char *symbol);
