/* Powers of ten as binary fractions, for turning decimal digits into doubles and back. */
#ifndef STARATA_TOOLS_FORMATS_POWERS_H
#define STARATA_TOOLS_FORMATS_POWERS_H

#include <stdint.h>

enum {
    MOST_POWER = 330, /* beyond it, no 19 digits give a normal double */
};

/*
 * 10^q is at least (bits + low / 2^64) · 2^shift, and above it by less than 2^(shift - 50). The
 * top bit is set.
 */
struct power {
    uint64_t bits, low;
    int shift;
};

/* 10^q is at MOST_POWER + q. */
extern struct power powers_of_ten[2 * MOST_POWER + 1];

static inline uint64_t high_product(uint64_t a, uint64_t b)
{
    const uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
}

#endif
