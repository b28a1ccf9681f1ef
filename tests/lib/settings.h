/* The settings that tests give the default context, and loops over them. */
#ifndef STARATA_TESTS_LIB_SETTINGS_H
#define STARATA_TESTS_LIB_SETTINGS_H

#include "tests/lib/matrix.h"

#include <check.h>
#include <starata.h>

/* The deepest Strassen step. */
enum { MAX_LEVELS = 4 };

/* A member left at 0 leaves the choice to the library. */
struct settings {
    starata_method method;
    starata_tree tree;
    int64_t tile, cutoff;
    int workers;
    const char *kernel;
    int64_t memory;
};

/* Gives the default context these settings and turns its verbose line on. */
void configure(struct settings settings);
const struct settings *current_settings(void);

/* The kernels that this CPU can run. */
int kernel_count(void);
const char *kernel_name(int index);

/* Sets the largest cutoff that gives AᵀA of a k×n matrix these Strassen levels, or else 1. */
void configure_levels(int64_t n, int64_t k, int levels);

/*
 * A variant is a precision and a way to compute: `fast` with one of the kernels, `classical`, or
 * the default settings. These macros start a test whose body runs for each `variant`, or each fast
 * one. They share a process, because starting StarPU takes longer than most bodies.
 */
#define TEST_EACH_VARIANT(name) TEST_EACH_WAY(name, kernel_count() + 2)
#define TEST_EACH_KERNEL(name) TEST_EACH_WAY(name, kernel_count())

#define TEST_EACH_WAY(name, ways)                                                                  \
    static void name##_body(int variant);                                                          \
    START_TEST(name)                                                                               \
    {                                                                                              \
        run_variants(#name, name##_body, ways);                                                    \
    }                                                                                              \
    END_TEST                                                                                       \
    static void name##_body(int variant)

void run_variants(const char *name, void (*body)(int variant), int ways);

/* Returns a variant's precision and configures it; all but the default, on two workers. */
enum precision use_variant(int variant, int64_t tile, int64_t cutoff);

/* Keeps the caller and one worker on one core: waking another can take longer than a tiny call. */
void use_one_worker(void);

/* The `fast` method on two workers, with Strassen steps from about 16 rows and columns. */
void use_small_tiles(void);

#endif
