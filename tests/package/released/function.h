/* How the files beside this one state a released function. */
#ifndef STARATA_TESTS_RELEASED_FUNCTION_H
#define STARATA_TESTS_RELEASED_FUNCTION_H

/* The compiler checks its type, and the linker that the library exports it. */
#define FUNCTION(result, name, ...)                                                                \
    _Static_assert(_Generic(&starata_##name, result(*)(__VA_ARGS__) : 1, default : 0),             \
                   "starata_" #name " has another type");                                          \
    __typeof__(starata_##name) *const released_##name = starata_##name

/* The parameters of the products on arrays, for a type of scalar and a type of element. */
#define SYRK(scalar, element)                                                                      \
    starata_layout, starata_uplo, starata_trans, int64_t, int64_t, scalar, const element *,        \
        int64_t, scalar, __typeof__(element) *, int64_t
#define GEMM(scalar, element)                                                                      \
    starata_layout, starata_trans, starata_trans, int64_t, int64_t, int64_t, scalar,               \
        const element *, int64_t, const element *, int64_t, scalar, __typeof__(element) *, int64_t

/* The ten products of one family. The last arguments are the parameters that they begin with. */
#define PRODUCTS(prefix, suffix, syrk_parameters, gemm_parameters, ...)                            \
    FUNCTION(int, prefix##ssyrk##suffix, __VA_ARGS__, syrk_parameters(float, float));              \
    FUNCTION(int, prefix##dsyrk##suffix, __VA_ARGS__, syrk_parameters(double, double));            \
    FUNCTION(int, prefix##csyrk##suffix, __VA_ARGS__, syrk_parameters(const void *, void));        \
    FUNCTION(int, prefix##zsyrk##suffix, __VA_ARGS__, syrk_parameters(const void *, void));        \
    FUNCTION(int, prefix##cherk##suffix, __VA_ARGS__, syrk_parameters(float, void));               \
    FUNCTION(int, prefix##zherk##suffix, __VA_ARGS__, syrk_parameters(double, void));              \
    FUNCTION(int, prefix##sgemm##suffix, __VA_ARGS__, gemm_parameters(float, float));              \
    FUNCTION(int, prefix##dgemm##suffix, __VA_ARGS__, gemm_parameters(double, double));            \
    FUNCTION(int, prefix##cgemm##suffix, __VA_ARGS__, gemm_parameters(const void *, void));        \
    FUNCTION(int, prefix##zgemm##suffix, __VA_ARGS__, gemm_parameters(const void *, void))

#endif
