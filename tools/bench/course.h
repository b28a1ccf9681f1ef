/* The three kinds of race: on arrays, on an application's tiles, and across ranks. */
#ifndef STARATA_BENCH_COURSE_H
#define STARATA_BENCH_COURSE_H

#include "tools/bench/race.h"

/* Its functions are collective, and those that return int give an exit code. */
struct course {
    /* Names the contenders, once. */
    int (*enter)(struct field *field);
    /* Returns false after a message. */
    bool (*fits)(const struct field *field, int64_t k, int64_t n);
    /* Gives each of the field's `count` contenders that can run the job its stock. */
    int (*prepare)(struct field *field, const struct job *job);
    /* Undoes that, even if it failed. */
    void (*clear)(void);
};

extern const struct course array_course, tile_course, rank_course;

#endif
