/* Matrices whose entries are all signed bytes, or all unsigned ones, whatever their type is. */
#ifndef STARATA_LIB_EXACT_BYTES_H
#define STARATA_LIB_EXACT_BYTES_H

#include "runtime/control/workspace.h"
#include "runtime/driver/problem.h"

struct bytes {
    struct view a;
    struct range range;
    struct workspace copy; /* has them, unless they were bytes already */
};

/*
 * Reads every entry of a real array, and copies a wider one. Returns false if
 * an entry is no byte, if doubles would be faster, or if the copy gets no memory. Otherwise
 * bytes_free() must follow.
 */
bool bytes_find(struct bytes *bytes, struct view a, const struct settings *settings);
void bytes_free(struct bytes *bytes);

bool bytes_beat_doubles(struct range range, const struct settings *settings);

/* Whether a product of floats should look for bytes. It reads nothing. */
bool bytes_may_pay(struct view a, const struct settings *settings);

/* The lower triangle of c = α·aᵀa + β·c. An integer c must be able to hold it. */
enum status bytes_multiply(const char *name, struct view a, struct range range, struct view c,
                           struct factors factors, const struct settings *settings);

/* As driver_run() for arrays, but a syrk of floats that are all bytes multiplies those. */
enum status bytes_or_floats(const struct problem *p, const struct settings *settings);

#endif
