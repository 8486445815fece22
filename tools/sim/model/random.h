/* Seeded random numbers (SplitMix64), so that a run with faults can be repeated. */
#ifndef TOOLS_SIM_MODEL_RANDOM_H
#define TOOLS_SIM_MODEL_RANDOM_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t sim_random(uint64_t *state)
{
    uint64_t mixed = *state += UINT64_C(0x9E3779B97F4A7C15);

    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ mixed >> 31;
}

static inline size_t sim_random_below(uint64_t *state, size_t limit)
{
    return (size_t)(sim_random(state) % limit);
}

/* From 0 up to, but never, 1. */
static inline double sim_random_fraction(uint64_t *state)
{
    return (double)(sim_random(state) >> 11) * 0x1p-53;
}

static inline double sim_random_noise(uint64_t *state, double amplitude)
{
    return amplitude * (2 * sim_random_fraction(state) - 1);
}

static inline void sim_random_fill(uint64_t *state, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)sim_random(state);
}

#endif
