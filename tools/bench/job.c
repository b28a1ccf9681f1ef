/* Generates entries and measures errors. */
#include "tools/bench/job.h"

#include "tools/bench/world.h"
#include "tools/command.h"
#include "tools/formats/matrix.h"
#include "tools/ranks.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* In (0, 1): the high bits of SplitMix64's output number `index`. */
static double random_at(uint64_t index)
{
    uint64_t x = (index + 1) * 0x9e3779b97f4a7c15U;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return ((double)(int64_t)((x ^ x >> 31) >> 12) + 0.5) * 0x1p-52;
}

static double real_at(struct form form, uint64_t index)
{
    const double value = form.positive ? random_at(index) : 2 * random_at(index) - 1;
    return form.single ? (float)value : value;
}

struct value job_entry(const struct job *job, enum operand operand, struct position p)
{
    const uint64_t index = 4 * (uint64_t)(p.i + p.j * job->k) + 2 * (uint64_t)operand;
    return (struct value){real_at(job->form, index),
                          job->form.is_complex ? real_at(job->form, index + 1) : 0};
}

double job_bytes(struct form form, int64_t k, int64_t n, double operands, double results)
{
    const double rows = operands * (1 + form.gemm) * (double)k + results * (double)n;
    return rows * (double)n * (double)element_bytes(form);
}

bool job_fits(struct form form, int64_t k, int64_t n, double operands, double results)
{
    const double bytes = job_bytes(form, k, n, operands, results);
    if (bytes > (double)memory_size())
        complain("%" PRId64 " x %" PRId64 " needs %.3g GB, more than this machine has", k, n,
                 bytes / 1e9);
    else if (k > INT_MAX || n > INT_MAX / 2)
        complain("%" PRId64 " x %" PRId64 " is past the peers' 32-bit sizes", k, n);
    else
        return true;
    return false;
}

static double column_norm(const struct job *job, enum operand operand, int col)
{
    double sum = 0;
    for (int row = 0; row < job->k; row++) {
        const struct value x = job_entry(job, operand, (struct position){row, col});
        sum += x.re * x.re + x.im * x.im;
    }
    return sqrt(sum);
}

int job_make(struct job *job, struct form form, int64_t k, int64_t n)
{
    const int columns = (1 + form.gemm) * (int)n;
    *job = (struct job){form, (int)k, (int)n, calloc((size_t)columns, sizeof(double))};
    if (!job->norms)
        complain("no memory for %" PRId64 " x %" PRId64, k, n);
    for (int j = rank_index(); job->norms && j < columns; j += rank_count())
        job->norms[j] = column_norm(job, j < n ? OPERAND_A : OPERAND_B, j % job->n);
    const int code = world_rest(job->norms ? EXIT_DONE : EXIT_FAILED);
    if (code == EXIT_DONE)
        world_sum_each(job->norms, columns);
    return code;
}

void job_free(struct job *job)
{
    free(job->norms);
}

double job_flops(const struct job *job)
{
    return (job->form.is_complex ? 4.0 : 1.0) * (1 + job->form.gemm) * job->n * job->n * job->k;
}

bool job_computes(const struct job *job, struct position p)
{
    return job->form.gemm || (job->form.upper ? p.i <= p.j : p.i >= p.j);
}

struct position job_sample(const struct job *job, int index)
{
    const int64_t i = (int64_t)(random_at(2 * (uint64_t)index) * job->n);
    const int64_t j = index % 8 ? (int64_t)(random_at(2 * (uint64_t)index + 1) * job->n) : i;
    return job_computes(job, (struct position){i, j}) ? (struct position){i, j}
                                                      : (struct position){j, i};
}

double job_distance(const struct job *job, struct position p, struct value x, struct value y)
{
    const double unit = job->form.single ? 0x1p-24 : 0x1p-53;
    const double norms = job->norms[p.i] * job->norms[job->form.gemm ? job->n + p.j : p.j];
    const struct value gap = {x.re - y.re, x.im - y.im};
    const double e = sqrt(gap.re * gap.re + gap.im * gap.im) / (unit * norms);
    return isnan(e) ? INFINITY : e;
}

double job_error(const struct job *job, struct position p, struct value c)
{
    const struct form form = job->form;
    long double re = 0;
    long double im = 0;
    for (int64_t row = 0; row < job->k; row++) {
        struct value x = job_entry(job, OPERAND_A, (struct position){row, p.i});
        struct value y =
            job_entry(job, form.gemm ? OPERAND_B : OPERAND_A, (struct position){row, p.j});
        if (form.herk) /* AAᴴ or AᴴA */
            (form.aat ? &y : &x)->im *= -1;
        re += (long double)x.re * y.re - (long double)x.im * y.im;
        im += (long double)x.re * y.im + (long double)x.im * y.re;
    }
    const struct value gap = {(double)(c.re - re), (double)(c.im - im)};
    return job_distance(job, p, gap, (struct value){0, 0});
}
