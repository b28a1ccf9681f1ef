/* Counts the holds on OpenBLAS's thread count, and gives the program's own count back. */
#include "codelets/kernels/blas_threads.h"

#include <cblas.h>
#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int holds, saved_threads;

int blas_threads(void)
{
    pthread_mutex_lock(&lock);
    const int threads = holds ? saved_threads : openblas_get_num_threads();
    pthread_mutex_unlock(&lock);
    return threads;
}

void blas_hold(void)
{
    pthread_mutex_lock(&lock);
    if (holds++ == 0) {
        saved_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&lock);
}

void blas_release(void)
{
    pthread_mutex_lock(&lock);
    if (--holds == 0)
        openblas_set_num_threads(saved_threads);
    pthread_mutex_unlock(&lock);
}
