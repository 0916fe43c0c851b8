/* Hashes that are the same on every machine. Random streams are keyed by them, so a change here
 * changes every seeded result. */
#pragma once

#include <stdint.h>
#include <string.h>

/* Folds `value` into `hash` with the SplitMix64 finaliser. */
static inline uint64_t wr_hash_number(uint64_t hash, uint64_t value)
{
    for (int round = 0; round < 2; round++) {
        hash += UINT64_C(0x9e3779b97f4a7c15);
        hash = (hash ^ hash >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
        hash = (hash ^ hash >> 27) * UINT64_C(0x94d049bb133111eb);
        hash ^= hash >> 31;
        hash ^= round == 0 ? value : 0;
    }
    return hash;
}

static inline uint64_t wr_hash_real(uint64_t hash, double value)
{
    uint64_t bits = 0;

    memcpy(&bits, &value, sizeof bits);
    return wr_hash_number(hash, bits);
}

static inline uint64_t wr_hash_text(const char *text)
{
    uint64_t hash = 0;

    for (; *text != '\0'; text++) {
        hash = wr_hash_number(hash, (unsigned char)*text);
    }
    return hash;
}
