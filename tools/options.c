/* Reads command lines with getopt_long, and prints their help. */
#include "tools/options.h"

#include "tools/command.h"
#include "tools/formats/decimal.h"
#include "tools/formats/matrix.h"
#include "tools/ranks.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FLAGS = 48,
    FIRST_LONG_CODE = 256, /* past every letter */
    HELP_COLUMN = 34,
    UNSET = -1,
};

struct table {
    int count;
    struct flag flag[MAX_FLAGS];
};

struct chosen {
    int method, tree, placement;
    int64_t tile, cutoff, workers, weight;
    const char *kernel, *memory;
    bool verbose, help;
};

static bool has_flag(const struct table *table, const char *name)
{
    for (int i = 0; i < table->count; i++)
        if (strcmp(table->flag[i].name, name) == 0)
            return true;
    return false;
}

static void add_flags(struct table *table, const struct flag *flags)
{
    for (; flags->name && table->count < MAX_FLAGS; flags++)
        if (!has_flag(table, flags->name))
            table->flag[table->count++] = *flags;
}

static void add_settings(struct table *table, struct chosen *c)
{
    const struct flag settings[] = {
        {"method", "auto|fast|classical", "how to multiply [STARATA_METHOD]", .choice = &c->method},
        {"tree", "balanced|paper", "how to share the work [STARATA_TREE]", .choice = &c->tree},
        {"tile", "N", "tile edge [STARATA_TILE]", .count = &c->tile},
        {"cutoff", "N", "take Strassen levels down to this edge [STARATA_CUTOFF]",
         .count = &c->cutoff},
        {"memory", "SIZE", "the most workspace, such as 500M [STARATA_MEMORY]", .text = &c->memory},
        {"workers", "N", "CPU workers [STARATA_WORKERS]", .count = &c->workers},
        {"kernel", "NAME", "one that `starata info` lists [STARATA_KERNEL]", .text = &c->kernel},
        {"placement", "on|off", "bind tasks to NUMA domains [STARATA_PLACEMENT]",
         .choice = &c->placement},
        {"weight", "N", "this rank's speed under mpirun [STARATA_WEIGHT]", .count = &c->weight},
        {"verbose", NULL, "a line for each product [STARATA_VERBOSE]", 'v', .on = &c->verbose},
        {"help", NULL, "print this text", 'h', .on = &c->help},
        {0},
    };
    add_flags(table, settings);
}

static void print_help(const struct syntax *syntax, const struct table *table)
{
    printf("Usage: starata %s\n\n%s\nOptions:\n", syntax->usage, syntax->about);
    for (const struct flag *f = table->flag; f < table->flag + table->count; f++) {
        int width = f->letter ? printf("  -%c, ", f->letter) : printf("      ");
        width += printf("--%s %s", f->name, f->value ? f->value : "");
        printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", f->help);
    }
    printf("\nExamples:\n%s", syntax->examples);
}

static bool take_count(const struct flag *flag, const char *text)
{
    char *end = NULL;
    errno = 0;
    *flag->count = strtoll(text, &end, 10);
    if (!errno && end != text && !*end && *flag->count >= flag->least)
        return true;
    complain("--%s is '%s'; it must be a whole number from %" PRId64, flag->name, text,
             flag->least);
    return false;
}

bool read_size(const char *name, const char *text, int64_t least, int64_t *bytes)
{
    static const char units[] = "KMGT";
    double number = 0;
    const char *unit = scan_decimal(span_of(text), '.', &number);
    const char *power = unit && *unit ? strchr(units, toupper((unsigned char)*unit)) : NULL;
    /* A small bare number is more likely megabytes or gigabytes than bytes. */
    const bool ends_well =
        power ? !unit[1] || !strcasecmp(unit + 1, "B") || !strcasecmp(unit + 1, "iB")
              : unit && !*unit && (number == 0 || number >= 1 << 20);
    if (ends_well && number >= 0) {
        number = ceil(power ? ldexp(number, 10 * (int)(power - units + 1)) : number);
        *bytes = number < 0x1p63 ? (int64_t)number : INT64_MAX;
        if (*bytes >= least)
            return true;
    }
    complain("%s is '%s'; it must be a size with a unit, such as 500M or 1.5G", name, text);
    return false;
}

static bool take_choice(const struct flag *flag, const char *text)
{
    const char *word = flag->value;
    for (*flag->choice = 0; *word; ++*flag->choice) {
        const size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(word, text, length) == 0)
            return true;
        word += length + (word[length] == '|');
    }
    complain("--%s is '%s'; it must be one of %s", flag->name, text, flag->value);
    return false;
}

static bool take(const struct flag *flag, const char *text)
{
    if (flag->count)
        return take_count(flag, text);
    if (flag->choice)
        return take_choice(flag, text);
    if (flag->text)
        *flag->text = text;
    if (flag->on)
        *flag->on = true;
    return true;
}

static bool take_flags(const struct table *table, int argc, char **argv)
{
    struct option longs[MAX_FLAGS + 1] = {{0}};
    char letters[2 * MAX_FLAGS + 2] = ":";
    size_t used = 1;
    for (int i = 0; i < table->count; i++) {
        const struct flag *f = &table->flag[i];
        longs[i] = (struct option){f->name, f->on ? no_argument : required_argument, NULL,
                                   f->letter ? f->letter : FIRST_LONG_CODE + i};
        if (f->letter)
            letters[used++] = f->letter;
        if (f->letter && !f->on)
            letters[used++] = ':';
    }

    for (int code; (code = getopt_long(argc, argv, letters, longs, NULL)) != -1;) {
        int i = 0;
        while (i < table->count && longs[i].val != code)
            i++;
        if (i == table->count) {
            const char letter[] = {'-', (char)optopt, '\0'};
            const bool is_long = !optopt || strncmp(argv[optind - 1], "--", 2) == 0;
            complain("%s %s; see 'starata %s --help'", is_long ? argv[optind - 1] : letter,
                     code == ':' ? "needs a value" : "is not an option", argv[0]);
            return false;
        }
        if (!take(&table->flag[i], optarg))
            return false;
    }
    return true;
}

static bool take_operand(const struct syntax *syntax, int argc, char **argv)
{
    int next = optind;
    if (syntax->operand && next == argc) {
        complain("no input was named; usage: starata %s", syntax->usage);
        return false;
    }
    if (syntax->operand)
        *syntax->operand = argv[next++];
    if (next < argc)
        complain("'%s' was not expected; usage: starata %s", argv[next], syntax->usage);
    return next == argc;
}

static int learn_memory_size(starata_context *ctx)
{
    starata_info *info = NULL;
    const int status = starata_info_create(ctx, &info);
    if (status == STARATA_OK)
        set_memory_size(info->memory_limit);
    starata_info_destroy(info);
    return status;
}

static starata_context *make_context(const struct chosen *c)
{
    int64_t memory = 0;
    if (c->memory && !read_size("--memory", c->memory, 0, &memory))
        return NULL;
    starata_context *ctx = NULL;
    const int workers = c->workers > INT_MAX ? INT_MAX : (int)c->workers;
    if (starata_context_create(&ctx) ||
        (c->method != UNSET && starata_set_method(ctx, (starata_method)c->method)) ||
        (c->tree != UNSET && starata_set_tree(ctx, (starata_tree)c->tree)) ||
        (c->placement != UNSET && starata_set_placement(ctx, (starata_placement)c->placement)) ||
        (c->tile != UNSET && starata_set_tile(ctx, c->tile)) ||
        (c->cutoff != UNSET && starata_set_cutoff(ctx, c->cutoff)) ||
        (c->memory && starata_set_memory(ctx, memory)) ||
        (workers != UNSET && starata_set_workers(ctx, workers)) ||
        (c->weight != UNSET && starata_set_weight(ctx, c->weight)) ||
        (c->kernel && starata_set_kernel(ctx, c->kernel)) ||
        (c->verbose && starata_set_verbose(ctx, 1)) || learn_memory_size(ctx)) {
        library_result(STARATA_ERROR_ARGUMENT);
        starata_context_destroy(ctx);
        return NULL;
    }
    return ctx;
}

static starata_context *read_own(const struct syntax *syntax, int argc, char **argv, int *code)
{
    struct chosen chosen = {UNSET, UNSET, UNSET, UNSET, UNSET, UNSET,
                            UNSET, NULL,  NULL,  false, false};
    struct table table = {0};
    add_flags(&table, syntax->flags);
    add_settings(&table, &chosen);

    *code = EXIT_USAGE;
    if (!take_flags(&table, argc, argv))
        return NULL;
    if (chosen.help) {
        if (rank_index() == 0)
            print_help(syntax, &table);
        *code = EXIT_DONE;
        return NULL;
    }
    if (!take_operand(syntax, argc, argv))
        return NULL;
    if (syntax->workers && chosen.workers > 0) {
        *syntax->workers = chosen.workers;
        chosen.workers = UNSET;
    }
    starata_context *ctx = make_context(&chosen);
    *code = ctx ? EXIT_DONE : EXIT_USAGE;
    return ctx;
}

starata_context *read_options(const struct syntax *syntax, int argc, char **argv, int *code)
{
    starata_context *ctx = read_own(syntax, argc, argv, code);
    *code = ranks_agree(*code);
    if (*code == EXIT_DONE)
        return ctx;
    starata_context_destroy(ctx);
    return NULL;
}
