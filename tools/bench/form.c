/* Turns a form into a routine and its arguments. */
#include "tools/bench/form.h"

static int precision_of(struct form form)
{
    return 2 * form.is_complex + !form.single;
}

enum routine form_gemm(struct form form)
{
    return (enum routine)(SGEMM + precision_of(form));
}

enum routine form_routine(struct form form)
{
    if (form.herk)
        return form.single ? CHERK : ZHERK;
    return form.gemm ? form_gemm(form) : (enum routine)(SSYRK + precision_of(form));
}

const char *routine_name(enum routine routine)
{
    static const char *const names[] = {"ssyrk", "dsyrk", "csyrk", "zsyrk", "sgemm",
                                        "dgemm", "cgemm", "zgemm", "cherk", "zherk"};
    return names[routine];
}

size_t element_bytes(struct form form)
{
    return (form.single ? sizeof(float) : sizeof(double)) * (form.is_complex ? 2 : 1);
}

starata_layout form_layout(struct form form)
{
    return form.row_major ? STARATA_ROW_MAJOR : STARATA_COL_MAJOR;
}

starata_uplo form_uplo(struct form form)
{
    return form.upper ? STARATA_UPPER : STARATA_LOWER;
}

static starata_trans transposition(struct form form)
{
    return form.herk ? STARATA_CONJ_TRANS : STARATA_TRANS;
}

starata_trans form_trans(struct form form)
{
    return form.aat ? STARATA_NO_TRANS : transposition(form);
}

starata_trans form_second_trans(struct form form)
{
    return form.aat && !form.gemm ? transposition(form) : STARATA_NO_TRANS;
}
