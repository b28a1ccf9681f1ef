/* Memory that starts as NaN in either precision, and shows any use outside it. */
#ifndef STARATA_TESTS_CODELETS_GUARDED_H
#define STARATA_TESTS_CODELETS_GUARDED_H

#include <stdint.h>

enum { NAN_BYTE = 0xff };

/* It ends at a page that cannot be read, so it is aligned only as far as its size is. */
void *guarded_map(int64_t bytes);

/* Fails the test if the bytes before the memory were written. */
void guarded_unmap(void *memory, int64_t bytes);

#endif
