/* OpenBLAS's threads do not compete with the workers, and the caller gets its thread count back. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <cblas.h>
#include <dlfcn.h>
#include <stdatomic.h>

/* What OPENBLAS_NUM_THREADS would have set at load time; 0 keeps OpenBLAS's own choice. */
static const int thread_counts[] = {0, 1, 8};
enum { THREAD_COUNTS = sizeof thread_counts / sizeof *thread_counts };

static atomic_int serial_products, threaded_products;

/* Stands between the library and OpenBLAS, to see the thread count that each product runs with. */
STARATA_API void cblas_dgemm(enum CBLAS_ORDER Order, enum CBLAS_TRANSPOSE TransA,
                             enum CBLAS_TRANSPOSE TransB, blasint M, blasint N, blasint K,
                             double alpha, const double *A, blasint lda, const double *B,
                             blasint ldb, double beta, double *C, blasint ldc)
{
    atomic_fetch_add(openblas_get_num_threads() == 1 ? &serial_products : &threaded_products, 1);
    __typeof__(cblas_dgemm) *openblas = dlsym(RTLD_NEXT, "cblas_dgemm");
    openblas(Order, TransA, TransB, M, N, K, alpha, A, lda, B, ldb, beta, C, ldc);
}

static int set_threads(int count)
{
    if (count > 0)
        openblas_set_num_threads(count);
    return openblas_get_num_threads();
}

START_TEST(openblas_has_one_thread_inside_tasks)
{
    const int threads = set_threads(thread_counts[_i]);
    configure((struct settings){
        .method = STARATA_METHOD_FAST, .tile = 16, .workers = 2, .kernel = "blas"});
    check_strassen_call();
    ck_assert_int_gt(atomic_load(&serial_products), 0);
    ck_assert_int_eq(atomic_load(&threaded_products), 0);
    ck_assert_int_eq(openblas_get_num_threads(), threads);
}
END_TEST

TEST_EACH_VARIANT(the_thread_count_is_unchanged_after_each_call)
{
    for (int i = 0; i < THREAD_COUNTS; i++) {
        const int threads = set_threads(thread_counts[i]);
        struct call call = {.precision = use_variant(variant, 16, 8), .n = 70, .k = 50, .alpha = 1};
        check_call(&call);
        ck_assert_int_eq(openblas_get_num_threads(), threads);
    }
    const int threads = set_threads(3);
    starata_shutdown();
    ck_assert_int_eq(openblas_get_num_threads(), threads);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, openblas_has_one_thread_inside_tasks, 0, THREAD_COUNTS);
    tcase_add_test(tests, the_thread_count_is_unchanged_after_each_call);
}
