/* The k strongest dependencies between events and an outcome, after the multi-stream dependency
 * detection of Cohen and his colleagues.
 *
 * A precursor is up to three events together, and its strength is the G statistic of its two-by-two
 * table with the outcome. A longer precursor holds in only some of a shorter one's trials, which
 * bounds its G. So whole branches are passed over, and the result is still that of trying all. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    WR_LONGEST_PRECURSOR = 3
};

/* A longer precursor counts only if its G is this much above that of each of its parts: the 0.1%
 * point of chi-squared. Otherwise one strong event would fill the list, with each other in turn. */
#define WR_LEAST_ADDED_G 10.83

/* Sets of trials have a bit for each, and zeros after the last. */
typedef struct wr_streams {
    size_t trial_count;
    const uint64_t *outcome;
    const uint64_t *const *events;
    size_t event_count;
} wr_streams;

typedef struct wr_dependency {
    size_t events[WR_LONGEST_PRECURSOR];
    size_t length;
    size_t trials; /* in which it holds */
    size_t hits;   /* of those, with the outcome */
    double g;
    double p_value; /* by Fisher's exact test, times the number of all precursors */
} wr_dependency;

typedef struct wr_dependencies {
    wr_dependency *items; /* the caller's, with room for `wanted`; the strongest first */
    size_t wanted;
    size_t count;
    uint64_t possible; /* precursors */
    uint64_t examined;
} wr_dependencies;

static inline size_t wr_words_for_bits(size_t bits)
{
    return (bits + 63) / 64;
}

/* Keeps only those whose p-value is at most `level`. False when memory runs out. */
bool wr_find_dependencies(const wr_streams *streams, double level, wr_dependencies *found);
