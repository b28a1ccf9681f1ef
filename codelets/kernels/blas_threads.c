/* Counts the holds on the BLAS's thread count, and gives the program's own count back. */
#include "codelets/kernels/blas_threads.h"

#include <pthread.h>
#include <stdatomic.h>

/* CBLAS has no call for threads. A BLAS that has none of these is taken to have one thread. */
#ifdef HAVE_OPENBLAS
#include <cblas.h>
#else
__attribute__((weak)) int openblas_get_num_threads(void);
__attribute__((weak)) void openblas_set_num_threads(int threads);
#endif
__attribute__((weak)) int MKL_Get_Max_Threads(void);
__attribute__((weak)) void MKL_Set_Num_Threads(int threads);

static const struct control {
    int (*get)(void);
    void (*set)(int threads);
} controls[] = {
    {openblas_get_num_threads, openblas_set_num_threads},
    {MKL_Get_Max_Threads, MKL_Set_Num_Threads},
};

static const struct control *control(void)
{
    for (size_t i = 0; i < sizeof controls / sizeof *controls; i++)
        if (controls[i].get && controls[i].set)
            return &controls[i];
    return NULL;
}

static int get_threads(void)
{
    return control() ? control()->get() : 1;
}

static void set_threads(int threads)
{
    if (control())
        control()->set(threads);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int holds;
static atomic_int saved_threads;
/* A sequence lock for readers: it is odd for as long as the BLAS's own count may be ours. */
static atomic_uint changes;

int blas_threads(void)
{
    for (;;) {
        const unsigned before = changes;
        const int threads = before % 2 ? saved_threads : get_threads();
        if (changes == before)
            return threads;
    }
}

void blas_hold(void)
{
    pthread_mutex_lock(&lock);
    if (holds++ == 0) {
        saved_threads = get_threads();
        changes++;
        set_threads(1);
    }
    pthread_mutex_unlock(&lock);
}

void blas_release(void)
{
    pthread_mutex_lock(&lock);
    if (--holds == 0) {
        set_threads(saved_threads);
        changes++;
    }
    pthread_mutex_unlock(&lock);
}
