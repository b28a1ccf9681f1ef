/* What `--modulus` does in place of an accumulator. p->c always holds the residues so far. */
#ifndef STARATA_TOOLS_GRAM_MODULUS_H
#define STARATA_TOOLS_GRAM_MODULUS_H

#include "tools/gram/pipeline.h"

/* Beside the result, for so many variables. */
double modulus_bytes(int64_t n);

/* These return false after a message. */
bool modulus_start(struct pipeline *p);
bool modulus_add(struct pipeline *p, const struct matrix *block);

/* Reduces p->c, to which the residues of other ranks have been added. */
void modulus_reduce(struct pipeline *p);

#endif
