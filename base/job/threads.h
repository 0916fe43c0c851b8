/* OpenMP ends the process if it cannot make a thread, so we find out first. */
#ifndef WR_BASE_JOB_THREADS_H
#define WR_BASE_JOB_THREADS_H

/* `wanted`, or fewer where the system would not make so many; one at least. */
int wr_affordable_threads(int wanted);

#endif
