/* The `starata` command: picks the subcommand, and makes sure that its output was written. */
#include "tools/command.h"
#include "tools/ranks.h"

#include <starata.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name, *about;
    int (*run)(int argc, char **argv);
    bool spans_ranks;
} commands[] = {
    {"gram", "compute AᵀA of a .npy, .npz, Matrix Market or text file", command_gram, true},
    {"bench", "time StarAtA against OpenBLAS", command_bench, true},
    {"plan", "print the task tree for a shape", command_plan, false},
    {"info", "print the workers, the kernels and what StarPU can do", command_info, false},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static void print_help(FILE *out)
{
    fputs("Usage: starata COMMAND [OPTIONS]\n\nCommands:\n", out);
    for (int i = 0; i < COMMAND_COUNT; i++)
        fprintf(out, "  %-7s%s\n", commands[i].name, commands[i].about);
    fputs("\nExamples:\n"
          "  starata gram data.csv -o gram.npy\n"
          "  starata help bench\n"
          "  starata --version\n",
          out);
}

static int run(int argc, char **argv);

/* `starata help COMMAND` is `starata COMMAND --help`. */
static int help(int argc, char **argv)
{
    if (argc > 3) {
        complain("'%s' was not expected; usage: starata help [COMMAND]", argv[3]);
        return EXIT_USAGE;
    }
    char flag[] = "--help";
    const bool named = argc == 3 && strcmp(argv[2], "help") != 0;
    return run(2 + named, (char *[]){argv[0], named ? argv[2] : flag, named ? flag : NULL, NULL});
}

static int run(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return EXIT_USAGE;
    }
    for (int i = 0; i < COMMAND_COUNT; i++) {
        if (strcmp(argv[1], commands[i].name) != 0)
            continue;
        const int code = commands[i].spans_ranks ? ranks_begin() : EXIT_DONE;
        return code == EXIT_DONE ? ranks_end(commands[i].run(argc - 1, argv + 1)) : code;
    }

    if (strcmp(argv[1], "help") == 0)
        return help(argc, argv);
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_help(stdout);
        return EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("starata %s\n", starata_version());
        return EXIT_DONE;
    }
    complain("'%s' is not a command; see 'starata --help'", argv[1]);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    const int code = run(argc, argv);
    if (code == EXIT_DONE && (fflush(stdout) != 0 || ferror(stdout))) {
        complain("cannot write to standard output: %s", strerror(errno));
        return EXIT_FAILED;
    }
    return code;
}
