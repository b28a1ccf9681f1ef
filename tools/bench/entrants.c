/* Fills in contenders, and calls our routine for the form. */
#include "tools/bench/entrants.h"

#include "tools/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void enter_ours(struct field *field, struct contender contender, const char *name, int threads)
{
    snprintf(contender.is.name, sizeof contender.is.name, "%s", name);
    snprintf(contender.is.kernel, sizeof contender.is.kernel, "%s", field->info->kernel);
    contender.is.threads = threads;
    contender.ours = true;
    field->contender[field->count++] = contender;
}

static bool enter_peer(struct field *field, struct contender model, const char *path, int threads)
{
    model.result = 1;
    if (!peer_load(&model.is, path, field->info, field->form, threads))
        return false;
    field->contender[field->count++] = model;
    return true;
}

int enter_peers(struct field *field, struct contender model, int threads)
{
    bool loaded = enter_peer(field, model, NULL, threads);
    for (const char *paths = field->peer_paths; loaded && paths && *paths;) {
        const size_t length = strcspn(paths, ":");
        char *path = length && field->count <= MAX_PEERS ? strndup(paths, length) : NULL;
        if (!path)
            complain("--peers must be up to %d paths with a colon between them", MAX_PEERS - 1);
        loaded = path && enter_peer(field, model, path, threads);
        paths += length + (paths[length] == ':');
        free(path);
    }
    return loaded ? EXIT_DONE : EXIT_FAILED;
}

struct product whole_product(const struct turn *turn)
{
    const struct stock *stock = turn->who->stock;
    return product_of(turn->job->form, stock->a.piece, stock_second(stock)->piece,
                      stock->c[turn->who->result].piece);
}

#define ON_ARRAYS(name) starata_##name
#define OUR_SYRK(alpha, beta) turn->field->ctx, ARRAY_SYRK(alpha, beta)
#define OUR_GEMM(alpha, beta) turn->field->ctx, ARRAY_GEMM(alpha, beta)

int run_on_arrays(const struct turn *turn)
{
    const struct product product = whole_product(turn);
    const struct product *p = &product;
    const enum routine routine = form_routine(p->form);
    return library_result(CALL_ROUTINE(routine, ON_ARRAYS, OUR_SYRK, OUR_GEMM, 0));
}

starata_type matrix_type(struct form form)
{
    if (form.is_complex)
        return form.single ? STARATA_COMPLEX_FLOAT : STARATA_COMPLEX_DOUBLE;
    return form.single ? STARATA_FLOAT : STARATA_DOUBLE;
}

#define ON_MATRICES(name) starata_##name##_submit
#define MATRIX_SYRK(alpha, beta)                                                                   \
    turn->field->ctx, form_uplo(form), form_trans(form), alpha, m->a, beta, m->c, &request
#define MATRIX_GEMM(alpha, beta)                                                                   \
    turn->field->ctx, form_trans(form), STARATA_NO_TRANS, alpha, m->a, m->b, beta, m->c, &request

int run_on_matrices(const struct turn *turn, const struct matrices *m)
{
    const struct form form = turn->job->form;
    const enum routine routine = form_routine(form);
    starata_request *request = NULL;
    const int status = CALL_ROUTINE(routine, ON_MATRICES, MATRIX_SYRK, MATRIX_GEMM, 0);
    return library_result(status == STARATA_OK ? starata_wait(request) : status);
}

void matrices_destroy(struct matrices *m)
{
    starata_matrix_destroy(m->a);
    starata_matrix_destroy(m->b);
    starata_matrix_destroy(m->c);
    *m = (struct matrices){0};
}
