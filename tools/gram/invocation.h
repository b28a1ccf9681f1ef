/* What a command line asks of `starata gram`. */
#ifndef STARATA_TOOLS_GRAM_INVOCATION_H
#define STARATA_TOOLS_GRAM_INVOCATION_H

#include "tools/formats/choices.h"

#include <starata.h>

#include <stdbool.h>

/* All but the first centre the columns. The last is only for pairwise statistics. */
enum statistic { GRAM, CENTRED, COVARIANCE, CORRELATION, COUNTS };

enum precision { PRECISION_AUTO, PRECISION_SINGLE, PRECISION_DOUBLE };

struct invocation {
    const char *in, *out;     /* `out` is NULL for standard output */
    const char *weights_file; /* or NULL */
    struct choices choices;
    enum statistic statistic;
    int precision;
    int64_t min_periods;
    int64_t modulus; /* or 0 */
    bool aat;
    bool no_conjugate;
    bool check;
    bool prints_all;        /* also on a terminal */
    double memory;          /* bytes, beside the result */
    int64_t most_workspace; /* STARATA_MEMORY, or 0 */
    int host_neighbours;    /* the other ranks on this host, which share its memory */
};

static inline bool has_weights(const struct invocation *invocation)
{
    return invocation->weights_file || invocation->choices.weights;
}

static inline bool is_pairwise(const struct invocation *invocation)
{
    return invocation->choices.missing == MISSING_PAIRWISE;
}

/* As read_options: a new context, or NULL with the exit code in *code. */
starata_context *read_invocation(int argc, char **argv, struct invocation *invocation, int *code);

#endif
