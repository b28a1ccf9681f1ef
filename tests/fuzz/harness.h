/* What the fuzzers of the readers share: reading one input in two ways, which must agree. */
#ifndef STARATA_TESTS_FUZZ_HARNESS_H
#define STARATA_TESTS_FUZZ_HARNESS_H

#include "tools/formats/choices.h"

#include <stddef.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Picks columns by the two lowest bits of a byte. */
struct choices choose_columns(uint8_t bits);

/*
 * Reads `start` and then `data`, as a file in one block and through a pipe in small ones. Aborts if
 * the numbers differ, if only one way fails, or if one fails with no message.
 */
void read_both_ways(const char *start, const uint8_t *data, size_t size,
                    const struct choices *choices);

#endif
