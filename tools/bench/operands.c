/* Allocates, fills and checks the local arrays of matrices. */
#include "tools/bench/operands.h"

#include "tools/command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, SAMPLES = 256 };

const struct layout whole_array = {{.parts = 1}, {.parts = 1}};

static int64_t divide_up(int64_t x, int64_t y)
{
    return (x + y - 1) / y;
}

/* With no 0 left in it. */
static struct distribution resolve(struct distribution d, int size, int part)
{
    if (!d.parts)
        return (struct distribution){d.block, (int)divide_up(size, d.block), part};
    return (struct distribution){d.block ? d.block : divide_up(size, d.parts), d.parts, d.part};
}

static int64_t global_index(struct distribution d, int64_t local)
{
    return (local / d.block * d.parts + d.part) * d.block + local % d.block;
}

/* How many of the indices before `end` the part has. */
static int local_count(struct distribution d, int64_t end)
{
    const int64_t round = d.block * d.parts;
    const int64_t rest = end % round - d.part * d.block;
    return (int)(end / round * d.block + (rest < 0 ? 0 : rest < d.block ? rest : d.block));
}

static bool has_index(struct distribution d, int64_t index)
{
    return index / d.block % d.parts == d.part;
}

/* From a stored position to the workload's, or back. */
static struct position orient(const struct operand *operand, struct position p)
{
    return operand->transposed ? (struct position){p.j, p.i} : p;
}

/* The workload's position of an array's element. */
static struct position position_of(const struct operand *operand, const struct array *array,
                                   int64_t i, int64_t j)
{
    return orient(operand, (struct position){global_index(array->layout.down, i),
                                             global_index(array->layout.across, j)});
}

static struct value get(struct form form, const struct array *array, int64_t i, int64_t j)
{
    const int64_t index = (i + j * array->ld) * (1 + form.is_complex);
    const float *floats = array->data;
    const double *doubles = array->data;
    if (form.single)
        return (struct value){floats[index], form.is_complex ? floats[index + 1] : 0};
    return (struct value){doubles[index], form.is_complex ? doubles[index + 1] : 0};
}

static void put(struct form form, const struct array *array, int64_t i, int64_t j, struct value x)
{
    const int reals = 1 + form.is_complex;
    for (int64_t part = 0, index = (i + j * array->ld) * reals; part < reals; part++, index++) {
        if (form.single)
            ((float *)array->data)[index] = (float)(part ? x.im : x.re);
        else
            ((double *)array->data)[index] = part ? x.im : x.re;
    }
}

static size_t array_bytes(struct form form, const struct array *array)
{
    return (size_t)array->rows * (size_t)array->cols * element_bytes(form);
}

int64_t operand_arrays(const struct operand *operand)
{
    return operand->array ? (int64_t)operand->arrays_down * operand->arrays_across : 0;
}

int64_t operand_tile(const struct operand *operand, struct position tile)
{
    const struct position stored = orient(operand, tile);
    return stored.i + stored.j * operand->arrays_down;
}

static bool make_array(struct array *array, struct form form, const struct operand *operand,
                       struct layout layout)
{
    array->layout = layout;
    array->rows = local_count(layout.down, operand->rows);
    array->cols = local_count(layout.across, operand->cols);
    array->ld = array->rows ? array->rows : 1;
    char *start = array->memory = malloc(array_bytes(form, array) + 2 * (size_t)CACHE_LINE);
    if (start)
        array->data =
            start + -(uintptr_t)start % CACHE_LINE + (form.unaligned ? element_bytes(form) : 0);
    return start != NULL;
}

static bool make_operand(struct operand *operand, const struct workload *work, int rows,
                         bool transposed, struct layout layout)
{
    operand->rows = transposed ? work->n : rows;
    operand->cols = transposed ? rows : work->n;
    operand->transposed = transposed;
    const int down = layout.down.parts ? 1 : resolve(layout.down, operand->rows, 0).parts;
    const int across = layout.across.parts ? 1 : resolve(layout.across, operand->cols, 0).parts;
    operand->arrays_down = down;
    operand->arrays_across = across;
    operand->array = calloc((size_t)down * (size_t)across, sizeof *operand->array);
    bool made = operand->array != NULL;
    for (int64_t p = 0; made && p < operand_arrays(operand); p++)
        made = make_array(&operand->array[p], work->form, operand,
                          (struct layout){resolve(layout.down, operand->rows, (int)(p % down)),
                                          resolve(layout.across, operand->cols, (int)(p / down))});
    return made;
}

static void generate(const struct operand *operand, const struct workload *work, enum input input)
{
    for (int64_t p = 0; p < operand_arrays(operand); p++) {
        const struct array *array = &operand->array[p];
        for (int j = 0; j < array->cols; j++)
            for (int i = 0; i < array->rows; i++)
                put(work->form, array, i, j,
                    workload_entry(work, input, position_of(operand, array, i, j)));
    }
}

int operands_make(struct operands *operands, const struct workload *work, struct layout input,
                  struct layout result, int results)
{
    const struct form form = work->form;
    *operands = (struct operands){0};
    bool made = make_operand(&operands->a, work, work->k, form.row_major != form.aat, input) &&
                (!form.gemm || make_operand(&operands->b, work, work->k, form.row_major, input));
    for (int r = 0; made && r < results; r++)
        made = make_operand(&operands->c[r], work, work->n, form.row_major, result);
    if (!made) {
        complain("no memory for %d x %d", work->k, work->n);
        return EXIT_FAILED;
    }
    generate(&operands->a, work, INPUT_A);
    generate(&operands->b, work, INPUT_B);
    return EXIT_DONE;
}

static void free_operand(struct operand *operand)
{
    for (int64_t p = 0; p < operand_arrays(operand); p++)
        free(operand->array[p].memory);
    free(operand->array);
}

void operands_free(struct operands *operands)
{
    free_operand(&operands->a);
    free_operand(&operands->b);
    for (int r = 0; r < MAX_RESULTS; r++)
        free_operand(&operands->c[r]);
    *operands = (struct operands){0};
}

const struct operand *operands_second(const struct operands *operands)
{
    return operands->b.array ? &operands->b : &operands->a;
}

void operand_clear(const struct workload *work, const struct operand *c)
{
    for (int64_t p = 0; p < operand_arrays(c); p++)
        memset(c->array[p].data, work->form.update ? 0 : 0xff,
               array_bytes(work->form, &c->array[p]));
}

/* 0 if another rank has the entry. */
static double error_at(const struct workload *work, const struct operand *c, struct position p)
{
    const struct position stored = orient(c, p);
    for (int64_t index = 0; index < operand_arrays(c); index++) {
        const struct array *array = &c->array[index];
        const struct layout layout = array->layout;
        if (has_index(layout.down, stored.i) && has_index(layout.across, stored.j))
            return workload_error(work, p,
                                  get(work->form, array, local_count(layout.down, stored.i),
                                      local_count(layout.across, stored.j)));
    }
    return 0;
}

static struct position widest_gap(const struct workload *work, const struct operand *c,
                                  const struct operand *other)
{
    struct position worst = {0, 0};
    double widest = 0;
    for (int64_t index = 0; index < operand_arrays(c); index++) {
        const struct array *array = &c->array[index];
        for (int j = 0; j < array->cols; j++) {
            for (int i = 0; i < array->rows; i++) {
                const struct position p = position_of(c, array, i, j);
                if (!workload_computes(work, p))
                    continue;
                const double gap = workload_distance(work, p, get(work->form, array, i, j),
                                                     get(work->form, &other->array[index], i, j));
                worst = gap > widest ? p : worst;
                widest = gap > widest ? gap : widest;
            }
        }
    }
    return worst;
}

double operand_error(const struct workload *work, const struct operand *c,
                     const struct operand *other)
{
    double error = error_at(work, c, widest_gap(work, c, other));
    for (int sample = 0; sample < SAMPLES; sample++)
        error = fmax(error, error_at(work, c, workload_sample(work, sample)));
    return error;
}
