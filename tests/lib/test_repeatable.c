/* The same input, settings and worker count give the same bytes under every scheduler. */
#include "tests/lib/expect.h"
#include "tests/lib/settings.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { RUNS = 10 };

/* Runs a call with β = 0 once more, and tells whether it gives these entries. */
static bool gives_again(struct call *call, const double *first)
{
    call_run(call);
    double *again = matrix_copy(&call->c);
    const bool same = memcmp(first, again, (size_t)(call->m * call->n) * sizeof *again) == 0;
    free(again);
    return same;
}

START_TEST(every_run_gives_the_same_bytes)
{
    static const char *const schedulers[] = {"eager", "lws", "dmda"};
    /* The second is tall enough that the workers share k. */
    struct call calls[] = {
        {.n = 300, .k = 1000}, {.n = 20, .k = 5000}, {.gemm = true, .m = 130, .n = 90, .k = 300}};
    enum { CALLS = sizeof calls / sizeof *calls };
    double *first[CALLS];

    for (int i = 0; i < CALLS; i++) {
        calls[i].precision = use_variant(_i, 128, 32);
        calls[i].alpha = 0.3;
        calls[i].family = gaussian;
        call_prepare(&calls[i]);
        call_run(&calls[i]);
        expect_accurate(&calls[i]);
        first[i] = matrix_copy(&calls[i].c);
    }
    expect_strassen_if_fast(&calls[0]);

    for (size_t s = 0; s < sizeof schedulers / sizeof *schedulers; s++) {
        starata_shutdown();
        setenv("STARPU_SCHED", schedulers[s], 1);
        for (int run = 0; run < RUNS * CALLS; run++)
            if (!gives_again(&calls[run % CALLS], first[run % CALLS]))
                ck_abort_msg("other bytes under %s: %s", schedulers[s],
                             call_describe(&calls[run % CALLS]));
    }

    for (int i = 0; i < CALLS; i++) {
        free(first[i]);
        call_free(&calls[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    add_for_each_variant(tests, every_run_gives_the_same_bytes);
}
