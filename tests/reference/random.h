/* Random numbers that owe nothing to the library's. A stream can be copied, to repeat its draws. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define PI 3.14159265358979323846
#define DEGREE (PI / 180)

typedef struct stream {
    uint64_t state;
} stream;

/* SplitMix64, of Steele, Lea and Flood. */
static inline uint64_t next_bits(stream *random)
{
    random->state += 0x9e3779b97f4a7c15U;
    uint64_t bits = random->state;

    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline stream split(stream *random)
{
    return (stream){next_bits(random)};
}

/* Never at either end. */
static inline double between(stream *random, double low, double high)
{
    return low + (high - low) * ((double)(next_bits(random) >> 12) + 0.5) / 0x1p52;
}

static inline double log_between(stream *random, double low, double high)
{
    return exp(between(random, log(low), log(high)));
}

static inline int one_of(stream *random, int count)
{
    return (int)between(random, 0, count);
}

static inline bool happens(stream *random, double chance)
{
    return between(random, 0, 1) < chance;
}

static inline double exponential(stream *random)
{
    return -log(between(random, 0, 1));
}

static inline double gaussian(stream *random)
{
    double radius = sqrt(2 * exponential(random));

    return radius * cos(between(random, 0, 2 * PI));
}
