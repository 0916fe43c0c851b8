/* OpenMP ends the process if it cannot make a thread, so we find out first. */
#pragma once

enum {
    WR_MOST_THREADS = 256
};

/* `wanted`, or for 0 one a processor; fewer where the system would not make so many. */
int wr_settle_threads(int wanted);
