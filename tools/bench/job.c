/* Generates operands and measures errors. */
#include "tools/bench/job.h"

#include "tools/command.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CACHE_LINE = 64, SAMPLES = 256, SEED = 2021 };

struct position {
    int64_t i, j;
};

/* In (0, 1), from the high bits of a 64-bit xorshift* generator. */
static double next_random(uint64_t *state)
{
    *state ^= *state >> 12;
    *state ^= *state << 25;
    *state ^= *state >> 27;
    return ((double)(*state * 0x2545f4914f6cdd1dU >> 12) + 0.5) * 0x1p-52;
}

static size_t element_bytes(struct form form)
{
    return form.single ? sizeof(float) : sizeof(double);
}

static double get(const struct job *job, const void *array, int64_t index)
{
    return job->form.single ? ((const float *)array)[index] : ((const double *)array)[index];
}

static bool runs_down(const struct job *job, const void *operand)
{
    return job->form.row_major == (operand == job->a && job->form.aat);
}

static double operand_entry(const struct job *job, const void *x, int64_t row, int64_t col)
{
    return get(job, x, runs_down(job, x) ? row + col * job->k : row * job->n + col);
}

static double result_entry(const struct job *job, const void *c, struct position p)
{
    return get(job, c, job->form.row_major ? p.i * job->n + p.j : p.i + p.j * job->n);
}

static void generate(const struct job *job, void *x, double *norms, uint64_t *state)
{
    const bool down = runs_down(job, x);
    memset(norms, 0, (size_t)job->n * sizeof *norms);
    for (int64_t line = 0, index = 0; line < (down ? job->n : job->k); line++) {
        for (int64_t i = 0; i < (down ? job->k : job->n); i++, index++) {
            const double value =
                job->form.positive ? next_random(state) : 2 * next_random(state) - 1;
            if (job->form.single)
                ((float *)x)[index] = (float)value;
            else
                ((double *)x)[index] = value;
            norms[down ? line : i] += value * value;
        }
    }
    for (int j = 0; j < job->n; j++)
        norms[j] = sqrt(norms[j]);
}

/* Takes `bytes` from the job's memory, starting on a cache line plus `offset`. */
static void *carve(char **next, double bytes, size_t offset)
{
    char *start = *next + -(uintptr_t)*next % CACHE_LINE + offset;
    *next = start + (size_t)bytes;
    return start;
}

/* The operands, two results, two lists of norms, and room to align each. */
static double job_bytes(struct form form, double k, double n)
{
    const double elements = (1 + form.gemm) * k * n + 2 * n * n;
    return elements * (double)element_bytes(form) + 2 * n * sizeof(double) + 8.0 * CACHE_LINE;
}

bool job_fits(struct form form, int64_t k, int64_t n)
{
    const double bytes = job_bytes(form, (double)k, (double)n);
    if (bytes > (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE))
        complain("%" PRId64 " x %" PRId64 " needs %.3g GB, more than this machine has", k, n,
                 bytes / 1e9);
    else if (k > INT_MAX || n > INT_MAX)
        complain("%" PRId64 " x %" PRId64 " is past the peers' 32-bit sizes", k, n);
    else
        return true;
    return false;
}

bool job_make(struct job *job, struct form form, int64_t k, int64_t n)
{
    const double operand = (double)k * (double)n * (double)element_bytes(form);
    const double result = (double)n * (double)n * (double)element_bytes(form);
    const double norms = (double)n * sizeof(double);
    *job = (struct job){form, .memory = malloc((size_t)job_bytes(form, (double)k, (double)n))};
    if (!job->memory) {
        complain("no memory for %" PRId64 " x %" PRId64, k, n);
        return false;
    }

    char *next = job->memory;
    const size_t offset = form.unaligned ? element_bytes(form) : 0;
    uint64_t state = SEED;
    job->k = (int)k;
    job->n = (int)n;
    job->ours = carve(&next, result, offset);
    job->theirs = carve(&next, result, offset);
    job->a = job->b = carve(&next, operand, offset);
    job->a_norms = job->b_norms = carve(&next, norms, 0);
    generate(job, job->a, job->a_norms, &state);
    if (form.gemm) {
        job->b = carve(&next, operand, offset);
        job->b_norms = carve(&next, norms, 0);
        generate(job, job->b, job->b_norms, &state);
    }
    job->lda = runs_down(job, job->a) ? job->k : job->n;
    job->ldb = runs_down(job, job->b) ? job->k : job->n;
    return true;
}

void job_free(struct job *job)
{
    free(job->memory);
}

double job_flops(const struct job *job)
{
    return (job->form.gemm ? 2.0 : 1.0) * job->n * job->n * job->k;
}

void job_spoil(const struct job *job, void *c)
{
    memset(c, 0xff, (size_t)job->n * (size_t)job->n * element_bytes(job->form));
}

static bool is_computed(const struct job *job, struct position p)
{
    return job->form.gemm || (job->form.upper ? p.i <= p.j : p.i >= p.j);
}

/* |x − y| in units of u·‖aᵢ‖·‖bⱼ‖. */
static double distance(const struct job *job, long double x, long double y, struct position p)
{
    const double unit = job->form.single ? 0x1p-24 : 0x1p-53;
    const double e = (double)fabsl(x - y) / (unit * job->a_norms[p.i] * job->b_norms[p.j]);
    return isnan(e) ? INFINITY : e;
}

static double entry_error(const struct job *job, const void *c, struct position p)
{
    long double sum = 0;
    for (int64_t row = 0; row < job->k; row++)
        sum += (long double)operand_entry(job, job->a, row, p.i) *
               operand_entry(job, job->b, row, p.j);
    return distance(job, result_entry(job, c, p), sum, p);
}

double job_error(const struct job *job, const void *c)
{
    struct position worst = {0, 0};
    double widest = 0;
    for (int64_t line = 0; line < job->n; line++) {
        for (int64_t i = 0; i < job->n; i++) {
            const struct position p =
                job->form.row_major ? (struct position){line, i} : (struct position){i, line};
            if (!is_computed(job, p))
                continue;
            const double gap = distance(job, result_entry(job, job->ours, p),
                                        result_entry(job, job->theirs, p), p);
            worst = gap > widest ? p : worst;
            widest = gap > widest ? gap : widest;
        }
    }

    double error = entry_error(job, c, worst);
    uint64_t state = SEED;
    for (int sample = 0; sample < SAMPLES; sample++) {
        struct position p = {.i = (int64_t)(next_random(&state) * job->n)};
        p.j = sample % 8 ? (int64_t)(next_random(&state) * job->n) : p.i;
        error =
            fmax(error, entry_error(job, c, is_computed(job, p) ? p : (struct position){p.j, p.i}));
    }
    return error;
}
