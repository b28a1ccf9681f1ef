/* The entries of an array of any real type, as whole numbers. */
#ifndef STARATA_LIB_EXACT_ENTRIES_H
#define STARATA_LIB_EXACT_ENTRIES_H

#include "codelets/kernels/matrix/view.h"
#include "runtime/base/settings.h"

#include <stdatomic.h>

enum { MOST_IN_SEGMENT = 2048 };

/* For the shares of a pass, which may run at once. */
static inline void raise_to(_Atomic int64_t *most, int64_t x)
{
    for (int64_t old = *most; x > old && !atomic_compare_exchange_weak(most, &old, x);)
        continue;
}

/* Takes contiguous entries, whose place in a copy with no padding is `at`. False ends the pass. */
typedef bool segment_visitor(void *state, const void *from, int64_t at, int64_t count);

/* A pass over all of `a`, in no order. Returns false if a visit did. */
bool entries_visit(const char *name, struct view a, segment_visitor *visit, void *state,
                   const struct settings *settings);

/* That copy. */
static inline struct view entries_copy(struct view a, void *data, enum precision precision)
{
    const bool by_columns = view_is_column_major(a);
    return view_of(data, precision, a.rows, a.cols, by_columns ? a.rows : a.cols, by_columns);
}

/* With a modulus, each becomes its least absolute residue. False if a float is not whole, or so
 * large that it may have been rounded. */
bool entries_read(const void *from, enum precision precision, int64_t count, int64_t modulus,
                  int64_t *to);

/* The failure for that. */
enum status entries_not_whole(void);

/* Copies integers to doubles, or bytes to their own type. `to` may have either order. */
void entries_convert(struct view from, struct view to);

/* Up to which a type of result has all whole numbers, or 0 if it is none for an exact product. */
static inline int64_t result_limit(enum precision precision)
{
    return precision == PRECISION_INT64    ? INT64_MAX
           : precision == PRECISION_INT32  ? INT32_MAX
           : precision == PRECISION_DOUBLE ? (int64_t)1 << 53
           : precision == PRECISION_SINGLE ? 1 << 24
                                           : 0;
}

/* Sets an entry of such a result. */
void result_set(const struct view *c, int64_t index, int64_t x);

/* The failure for a column whose squares pass a limit. */
enum status result_too_large(int64_t col, int64_t limit);

/*
 * Finds the largest size of an entry, and fails if a column's squares pass the limit. By the
 * Cauchy–Schwarz inequality no entry of AᵀA then does, nor any sum over some of the rows.
 */
enum status entries_check(struct view a, int64_t limit, int64_t *size,
                          const struct settings *settings);

#endif
