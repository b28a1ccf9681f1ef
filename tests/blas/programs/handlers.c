/* Error handlers of a program's own, which print what they are told. */
#include <stdio.h>

void xerbla_(const char *routine, const int *position, size_t length)
{
    fprintf(stderr, "xerbla: %.*s%d\n", (int)length, routine, *position);
}

#ifdef WITH_CBLAS
void cblas_xerbla(int position, const char *routine, const char *format, ...)
{
    fprintf(stderr, "cblas_xerbla: %s %d\n", routine, position);
}
#endif
