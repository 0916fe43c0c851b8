/* Lengths and durations as people like to read them. Each comes back in a struct, so that several
 * can go in one call of printf. */
#pragma once

typedef struct wr_words {
    char text[64];
} wr_words;

wr_words wr_length_words(double metres);
wr_words wr_duration_words(double seconds);
