/* Makes StarPU refuse one of the library's tasks. */
#ifndef STARATA_TESTS_REFUSE_H
#define STARATA_TESTS_REFUSE_H

#include <stdbool.h>

/* The task after so many more is refused. */
void refuse_after(long tasks);

/* Lets all through again, and says whether one was refused. */
bool refuse_end(void);

#endif
