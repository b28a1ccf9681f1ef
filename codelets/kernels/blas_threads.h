/* The BLAS's own threads, which must not compete with the workers. */
#ifndef STARATA_KERNELS_BLAS_THREADS_H
#define STARATA_KERNELS_BLAS_THREADS_H

/* The threads that the BLAS has when nobody holds it. */
int blas_threads(void);

/* Keeps the BLAS on one thread, in the whole process, until each hold is released. */
void blas_hold(void);
void blas_release(void);

#endif
