/*
 * Binds our calls to the BLAS. The dynamic linker would give us libstarata-blas's syrk and herk
 * where that library comes first, so we ask the BLAS itself for those.
 */
#include "codelets/kernels/blas_calls.h"

#include <dlfcn.h>
#include <pthread.h>

static struct blas_calls calls = {
    cblas_sgemm, cblas_dgemm, cblas_cgemm, cblas_zgemm, cblas_ssyrk,
    cblas_dsyrk, cblas_csyrk, cblas_zsyrk, cblas_cherk, cblas_zherk,
};

static void *library_at(const void *address)
{
    Dl_info info;
    return address && dladdr(address, &info) ? dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD)
                                             : NULL;
}

/* The BLAS is known by a routine that the drop-in lacks. NULL if it is linked statically. */
static void *linked_blas(void)
{
    void *self = library_at(&calls);
    void *blas = library_at(dlsym(self ? self : RTLD_DEFAULT, "cblas_dsyr2k"));
    if (self)
        dlclose(self);
    return blas;
}

#define REBIND(name) calls.name = (__typeof__(calls.name))dlsym(blas, "cblas_" #name)

static void bind_calls(void)
{
    void *blas = linked_blas();
    if (!blas)
        return;
    REBIND(ssyrk);
    REBIND(dsyrk);
    REBIND(csyrk);
    REBIND(zsyrk);
    REBIND(cherk);
    REBIND(zherk);
}

const struct blas_calls *blas_calls(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, bind_calls);
    return &calls;
}
