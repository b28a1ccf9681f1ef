/* The flags of `starata gram`, and its help. */
#include "tools/gram/invocation.h"

#include "tools/command.h"
#include "tools/gram/budget.h"
#include "tools/options.h"
#include "tools/ranks.h"

#ifdef HAVE_MPI
#include <mpi.h>
#endif
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char about[] =
    "Computes AᵀA, or AᴴA if A is complex, for the matrix A in IN: a .npy or .npz file, a\n"
    "Matrix Market file or a table of delimited text, plain or gzip, or - for standard input.\n"
    "The full result goes to OUT in the format of its extension, or to standard output as CSV.\n"
    "A terminal gets the corners of a large one. Tables and arrays may be larger than memory.\n";

static const char examples[] = "  starata gram data.csv\n"
                               "  starata gram data.npy -o gram.npy --memory 4G --check\n"
                               "  starata gram survey.csv --drop id,name --correlation\n"
                               "  starata gram table.tsv.gz --columns 2-9 --covariance\n"
                               "  starata gram holes.csv --missing pairwise --correlation\n"
                               "  starata gram design.csv --weights-column w\n"
                               "  starata gram code.npy --modulus 65521 -o gram.npy\n"
                               "  starata gram sparse.mtx --aat -o gram.mtx --method classical\n";

enum { NO_MODULUS = -1 };

/* Flags whose values need more reading. */
struct raw {
    const char *memory, *delimiter;
    int64_t modulus;
    int decimal, missing;
    bool center, covariance, correlation, counts;
};

static bool take_memory(const char *text, struct invocation *invocation)
{
    const char *variable = getenv("STARATA_MEMORY");
    int64_t bytes = 0;
    if (!read_size("--memory", text, 1, &bytes))
        return false;
    invocation->memory = (double)bytes;
    return !variable || !*variable ||
           read_size("STARATA_MEMORY", variable, 0, &invocation->most_workspace);
}

static bool take_delimiter(const char *text, char *delimiter)
{
    static const char *const words[][2] = {
        {"comma", ","}, {"semicolon", ";"}, {"tab", "\t"}, {"\\t", "\t"}, {"space", " "}};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcmp(text, words[i][0]) == 0)
            text = words[i][1];
    *delimiter = *text;
    if (strlen(text) == 1 && strchr(",;\t |:&~^!@", *text))
        return true;
    complain("--delimiter is '%s'; it must be comma, semicolon, tab, space or one of |:&~^!@",
             text);
    return false;
}

static bool check_weights(const struct invocation *invocation)
{
    const struct choices *c = &invocation->choices;
    if (c->weights && invocation->weights_file)
        complain("--weights-column and --weights-file exclude each other");
    else if (c->weights && invocation->aat)
        complain("with --aat the columns have the weights; give them in --weights-file");
    else if (invocation->weights_file && c->missing == MISSING_SKIP)
        complain("--missing skip would part the rows from their weights; give --weights-column");
    else if (invocation->weights_file && strcmp(invocation->weights_file, "-") == 0)
        complain("--weights-file must be a file or a named pipe; only IN may be standard input");
    else
        return true;
    return false;
}

static bool check_pairwise(const struct invocation *invocation)
{
    const bool counts = invocation->statistic == COUNTS;
    if (!is_pairwise(invocation) && (counts || invocation->min_periods))
        complain("%s needs --missing pairwise", counts ? "--counts" : "--min-periods");
    else if (is_pairwise(invocation) && invocation->statistic < COVARIANCE)
        complain("--missing pairwise needs --covariance, --correlation or --counts");
    else if (is_pairwise(invocation) && (has_weights(invocation) || invocation->check))
        complain("--missing pairwise excludes %s", invocation->check ? "--check" : "weights");
    else
        return true;
    return false;
}

static bool take_modulus(int64_t modulus, struct invocation *invocation)
{
    const char *other = invocation->statistic != GRAM               ? "centring"
                        : has_weights(invocation)                   ? "weights"
                        : invocation->check                         ? "--check"
                        : invocation->precision == PRECISION_SINGLE ? "--precision single"
                                                                    : NULL;
    if (modulus == NO_MODULUS)
        return true;
    invocation->modulus = modulus;
    invocation->precision = PRECISION_DOUBLE;
    if (modulus < 2 || modulus > INT32_MAX)
        complain("--modulus is %" PRId64 "; it must be from 2 to %d", modulus, INT32_MAX);
    else if (other)
        complain("--modulus excludes %s", other);
    else
        return true;
    return false;
}

static bool take_raw(const struct raw *raw, struct invocation *invocation)
{
    struct choices *choices = &invocation->choices;
    if (raw->covariance + raw->correlation + raw->counts > 1) {
        complain("%s and %s exclude each other", raw->covariance ? "--covariance" : "--correlation",
                 raw->counts ? "--counts" : "--correlation");
        return false;
    }
    invocation->statistic = raw->counts        ? COUNTS
                            : raw->correlation ? CORRELATION
                            : raw->covariance  ? COVARIANCE
                            : raw->center      ? CENTRED
                                               : GRAM;
    if (raw->counts)
        invocation->precision = PRECISION_DOUBLE;
    choices->mark = "\0.,"[raw->decimal];
    if (choices->comment && strcmp(choices->comment, "none") == 0)
        choices->comment = "";
    choices->missing = MISSING_REFUSE + raw->missing;
    invocation->prints_all = invocation->out && strcmp(invocation->out, "-") == 0;
    if (invocation->prints_all)
        invocation->out = NULL;
    /* The check and the ranks get centred rows in a copy, which bytes would not spare. */
    choices->keeps_bytes =
        !has_weights(invocation) && !is_pairwise(invocation) &&
        (invocation->statistic == GRAM || (!invocation->check && rank_count() == 1));
    return check_pairwise(invocation) && take_modulus(raw->modulus, invocation) &&
           check_weights(invocation) && take_memory(raw->memory, invocation) &&
           (!raw->delimiter || take_delimiter(raw->delimiter, &choices->delimiter));
}

/* Collective. */
static int count_host_neighbours(void)
{
    int on_host = 1;
#ifdef HAVE_MPI
    if (rank_count() > 1) {
        MPI_Comm host = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
        MPI_Comm_size(host, &on_host);
        MPI_Comm_free(&host);
    }
#endif
    return on_host - 1;
}

starata_context *read_invocation(int argc, char **argv, struct invocation *invocation, int *code)
{
    struct raw raw = {.memory = "1G", .modulus = NO_MODULUS, .missing = -1};
    struct choices *c = &invocation->choices;
    *invocation = (struct invocation){.host_neighbours = count_host_neighbours()};
    const struct flag flags[] = {
        {"output", "OUT", "a .npy, .mtx or .csv file for the result", 'o',
         .text = &invocation->out},
        {"aat", NULL, "AAᵀ: the rows are the variables", .on = &invocation->aat},
        {"no-conjugate", NULL, "the plain transpose of a complex A",
         .on = &invocation->no_conjugate},
        {"center", NULL, "subtract each variable's mean first", .on = &raw.center},
        {"covariance", NULL, "centre, and divide by observations - 1", .on = &raw.covariance},
        {"correlation", NULL, "centre, and scale to a diagonal of ones", .on = &raw.correlation},
        {"weights-column", "COLUMN", "AᵀDA, with this column as D's diagonal", .text = &c->weights},
        {"weights-file", "FILE", "likewise, with a number for each row",
         .text = &invocation->weights_file},
        {"modulus", "P", "residues of whole numbers, for P under 2^31", .count = &raw.modulus},
        {"precision", "auto|single|double", "auto is single for float32 and complex64",
         .choice = &invocation->precision},
        {"check", NULL, "verify the product with random vectors", .on = &invocation->check},
        {"memory", "SIZE", "for blocks and workspace (default 1G)", .text = &raw.memory},
        {"columns", "LIST", "use these: names, numbers from 1, ranges", .text = &c->columns},
        {"drop", "LIST", "leave these columns out", .text = &c->drop},
        {"delimiter", "WHICH", "comma, semicolon, tab, space or a sign", .text = &raw.delimiter},
        {"decimal", "auto|point|comma", "the decimal mark; allows thousands marks",
         .choice = &raw.decimal},
        {"header", HEADER_WORDS, "whether the first row holds names", .choice = &c->header},
        {"skip", "N", "leave out a table's first N lines", .count = &c->skip},
        {"comment", "TEXT", "starts comments, or none (default #, %, //)", .text = &c->comment},
        {"missing", MISSING_WORDS, "for empty cells, NA and nan; skip drops the row",
         .choice = &raw.missing},
        {"min-periods", "N", "pairwise: nan for pairs with fewer rows",
         .count = &invocation->min_periods},
        {"counts", NULL, "pairwise: each pair's number of rows", .on = &raw.counts},
        {"array", "NAME", "which one of a .npz file", .text = &c->array},
        {"encoding", "NAME", "of text with no byte-order mark", .text = &c->encoding},
        {0},
    };
    const struct syntax syntax = {
        .usage = "gram IN [-o OUT]",
        .about = about,
        .examples = examples,
        .flags = flags,
        .operand = &invocation->in,
    };

    starata_context *ctx = read_options(&syntax, argc, argv, code);
    if (ctx && !take_raw(&raw, invocation)) {
        starata_context_destroy(ctx);
        *code = EXIT_USAGE;
        return NULL;
    }
    /* A rank that reads nothing still multiplies, within its budget. */
    if (ctx)
        share_budget(ctx, invocation, 0, 0);
    return ctx;
}
