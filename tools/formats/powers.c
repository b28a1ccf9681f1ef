/* Fills the table of powers as the program starts. */
#include "tools/formats/powers.h"

enum { LIMBS = 5 };

struct power powers_of_ten[2 * MOST_POWER + 1];

/* A number limb · 2^shift, in limbs of 32 bits with the highest first. All steps round down. */
struct wide {
    uint32_t limb[LIMBS];
    int shift;
};

static void multiply_wide(struct wide *w, uint32_t factor)
{
    uint64_t carry = 0;
    for (int i = LIMBS; i-- > 0; carry >>= 32)
        w->limb[i] = (uint32_t)(carry += (uint64_t)w->limb[i] * factor);
}

static void divide_wide(struct wide *w, uint32_t divisor)
{
    uint64_t rest = 0;
    for (int i = 0; i < LIMBS; i++, rest %= divisor)
        w->limb[i] = (uint32_t)((rest = rest << 32 | w->limb[i]) / divisor);
}

/* Brings the top bit to the top of the second limb, which leaves the first free for a carry. */
static struct power normalise(struct wide *w)
{
    for (; w->limb[0]; w->shift++)
        divide_wide(w, 2);
    for (; !(w->limb[1] >> 31); w->shift--)
        multiply_wide(w, 2);
    return (struct power){(uint64_t)w->limb[1] << 32 | w->limb[2],
                          (uint64_t)w->limb[3] << 32 | w->limb[4], w->shift + 32 * (LIMBS - 3)};
}

__attribute__((constructor)) static void tabulate_powers(void)
{
    struct wide up = {.limb[LIMBS - 1] = 1}, down = up;
    for (int q = 0; q <= MOST_POWER; q++) {
        powers_of_ten[MOST_POWER + q] = normalise(&up);
        powers_of_ten[MOST_POWER - q] = normalise(&down);
        multiply_wide(&up, 10);
        divide_wide(&down, 10);
    }
}
