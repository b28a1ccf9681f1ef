/* Allocates, fills and checks the pieces of matrices. */
#include "tools/bench/stock.h"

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
static struct deal settle(struct deal deal, int size, int piece)
{
    if (!deal.parts)
        return (struct deal){deal.block, (int)divide_up(size, deal.block), piece};
    return (struct deal){deal.block ? deal.block : divide_up(size, deal.parts), deal.parts,
                         deal.part};
}

static int64_t global_index(struct deal deal, int64_t local)
{
    return (local / deal.block * deal.parts + deal.part) * deal.block + local % deal.block;
}

/* How many of the indices before `end` the part has. */
static int local_count(struct deal deal, int64_t end)
{
    const int64_t round = deal.block * deal.parts;
    const int64_t rest = end % round - deal.part * deal.block;
    return (int)(end / round * deal.block + (rest < 0 ? 0 : rest < deal.block ? rest : deal.block));
}

static bool has_index(struct deal deal, int64_t index)
{
    return index / deal.block % deal.parts == deal.part;
}

/* From a stored position to the job's, or back. */
static struct position orient(const struct sheet *sheet, struct position p)
{
    return sheet->transposed ? (struct position){p.j, p.i} : p;
}

/* The job's position of a piece's element. */
static struct position position_of(const struct sheet *sheet, const struct piece *piece, int64_t i,
                                   int64_t j)
{
    return orient(sheet, (struct position){global_index(piece->layout.down, i),
                                           global_index(piece->layout.across, j)});
}

static struct value get(struct form form, const struct piece *piece, int64_t i, int64_t j)
{
    const int64_t index = (i + j * piece->ld) * (1 + form.is_complex);
    const float *floats = piece->data;
    const double *doubles = piece->data;
    if (form.single)
        return (struct value){floats[index], form.is_complex ? floats[index + 1] : 0};
    return (struct value){doubles[index], form.is_complex ? doubles[index + 1] : 0};
}

static void put(struct form form, const struct piece *piece, int64_t i, int64_t j, struct value x)
{
    const int reals = 1 + form.is_complex;
    for (int64_t part = 0, index = (i + j * piece->ld) * reals; part < reals; part++, index++) {
        if (form.single)
            ((float *)piece->data)[index] = (float)(part ? x.im : x.re);
        else
            ((double *)piece->data)[index] = part ? x.im : x.re;
    }
}

static size_t piece_bytes(struct form form, const struct piece *piece)
{
    return (size_t)piece->rows * (size_t)piece->cols * element_bytes(form);
}

int64_t sheet_pieces(const struct sheet *sheet)
{
    return sheet->piece ? (int64_t)sheet->pieces_down * sheet->pieces_across : 0;
}

int64_t sheet_tile(const struct sheet *sheet, struct position tile)
{
    const struct position stored = orient(sheet, tile);
    return stored.i + stored.j * sheet->pieces_down;
}

static bool make_piece(struct piece *piece, struct form form, const struct sheet *sheet,
                       struct layout layout)
{
    *piece = (struct piece){layout, local_count(layout.down, sheet->rows),
                            .cols = local_count(layout.across, sheet->cols)};
    piece->ld = piece->rows ? piece->rows : 1;
    char *start = piece->memory = malloc(piece_bytes(form, piece) + 2 * (size_t)CACHE_LINE);
    if (start)
        piece->data =
            start + -(uintptr_t)start % CACHE_LINE + (form.unaligned ? element_bytes(form) : 0);
    return start != NULL;
}

static bool make_sheet(struct sheet *sheet, const struct job *job, int rows, bool transposed,
                       struct layout layout)
{
    *sheet = (struct sheet){transposed ? job->n : rows, transposed ? rows : job->n,
                            .transposed = transposed};
    const int down = layout.down.parts ? 1 : settle(layout.down, sheet->rows, 0).parts;
    const int across = layout.across.parts ? 1 : settle(layout.across, sheet->cols, 0).parts;
    sheet->pieces_down = down;
    sheet->pieces_across = across;
    sheet->piece = calloc((size_t)down * (size_t)across, sizeof *sheet->piece);
    bool made = sheet->piece != NULL;
    for (int64_t p = 0; made && p < sheet_pieces(sheet); p++)
        made = make_piece(&sheet->piece[p], job->form, sheet,
                          (struct layout){settle(layout.down, sheet->rows, (int)(p % down)),
                                          settle(layout.across, sheet->cols, (int)(p / down))});
    return made;
}

static void generate(const struct sheet *sheet, const struct job *job, enum operand operand)
{
    for (int64_t p = 0; p < sheet_pieces(sheet); p++) {
        const struct piece *piece = &sheet->piece[p];
        for (int j = 0; j < piece->cols; j++)
            for (int i = 0; i < piece->rows; i++)
                put(job->form, piece, i, j,
                    job_entry(job, operand, position_of(sheet, piece, i, j)));
    }
}

int stock_make(struct stock *stock, const struct job *job, struct layout operands,
               struct layout result, int results)
{
    const struct form form = job->form;
    *stock = (struct stock){0};
    bool made = make_sheet(&stock->a, job, job->k, form.row_major != form.aat, operands) &&
                (!form.gemm || make_sheet(&stock->b, job, job->k, form.row_major, operands));
    for (int r = 0; made && r < results; r++)
        made = make_sheet(&stock->c[r], job, job->n, form.row_major, result);
    if (!made) {
        complain("no memory for %d x %d", job->k, job->n);
        return EXIT_FAILED;
    }
    generate(&stock->a, job, OPERAND_A);
    generate(&stock->b, job, OPERAND_B);
    return EXIT_DONE;
}

static void free_sheet(struct sheet *sheet)
{
    for (int64_t p = 0; p < sheet_pieces(sheet); p++)
        free(sheet->piece[p].memory);
    free(sheet->piece);
}

void stock_free(struct stock *stock)
{
    free_sheet(&stock->a);
    free_sheet(&stock->b);
    for (int r = 0; r < MAX_RESULTS; r++)
        free_sheet(&stock->c[r]);
    *stock = (struct stock){0};
}

const struct sheet *stock_second(const struct stock *stock)
{
    return stock->b.piece ? &stock->b : &stock->a;
}

void sheet_spoil(const struct job *job, const struct sheet *c)
{
    for (int64_t p = 0; p < sheet_pieces(c); p++)
        memset(c->piece[p].data, 0xff, piece_bytes(job->form, &c->piece[p]));
}

/* 0 if another rank has the entry. */
static double error_at(const struct job *job, const struct sheet *c, struct position p)
{
    const struct position stored = orient(c, p);
    for (int64_t index = 0; index < sheet_pieces(c); index++) {
        const struct piece *piece = &c->piece[index];
        const struct layout layout = piece->layout;
        if (has_index(layout.down, stored.i) && has_index(layout.across, stored.j))
            return job_error(job, p,
                             get(job->form, piece, local_count(layout.down, stored.i),
                                 local_count(layout.across, stored.j)));
    }
    return 0;
}

static struct position widest_gap(const struct job *job, const struct sheet *c,
                                  const struct sheet *other)
{
    struct position worst = {0, 0};
    double widest = 0;
    for (int64_t index = 0; index < sheet_pieces(c); index++) {
        const struct piece *piece = &c->piece[index];
        for (int j = 0; j < piece->cols; j++) {
            for (int i = 0; i < piece->rows; i++) {
                const struct position p = position_of(c, piece, i, j);
                if (!job_computes(job, p))
                    continue;
                const double gap = job_distance(job, p, get(job->form, piece, i, j),
                                                get(job->form, &other->piece[index], i, j));
                worst = gap > widest ? p : worst;
                widest = gap > widest ? gap : widest;
            }
        }
    }
    return worst;
}

double sheet_error(const struct job *job, const struct sheet *c, const struct sheet *other)
{
    double error = error_at(job, c, widest_gap(job, c, other));
    for (int sample = 0; sample < SAMPLES; sample++)
        error = fmax(error, error_at(job, c, job_sample(job, sample)));
    return error;
}
