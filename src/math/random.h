/* Random numbers as pure functions of a key, so that no order of work can change them. */
#ifndef MATH_RANDOM_H
#define MATH_RANDOM_H

#include <stdint.h>

/* A new key from a key and a counter: the output function of SplitMix64 (Steele, Lea and Flood 2014). */
static inline uint64_t random_key(uint64_t key, uint64_t counter)
{
    uint64_t bits = key + (counter + 1) * 0x9e3779b97f4a7c15u;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
    return bits ^ (bits >> 31);
}

/* Uniform in [0, 1). */
static inline float random_unit(uint64_t key, uint64_t counter)
{
    return (float)(random_key(key, counter) >> 40) * 0x1p-24f;
}

#endif
