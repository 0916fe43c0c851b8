/* Failing each allocation of a job in turn. The linker sends the library's allocations here. */
#pragma once

#include "tests/support.h"

/* Uses one thread, and frees all that it makes but *text, which must be the same in every run. */
typedef wr_status starved_job(const void *subject, char **text, wr_error *error);

/* After a failed allocation the job must say that memory ran out, or else give its usual text, and
 * either way leak nothing. It fails the first allocation on each chain of calls that no earlier job
 * took, or with WAYRANK_EVERY_ALLOCATION set, every one. */
void starve(starved_job *job, const void *subject);
