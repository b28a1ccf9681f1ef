/* `starata info`: the workers, the kernels and what this StarPU build can do. */
#include "tools/command.h"
#include "tools/json.h"
#include "tools/options.h"

#include <dlfcn.h>
#include <stdio.h>

/* OpenBLAS can describe itself, while CBLAS has no such call. */
static const char *ask_openblas(const char *function, const char *otherwise)
{
    char *(*ask)(void) = (char *(*)(void))dlsym(RTLD_DEFAULT, function);
    return ask ? ask() : otherwise;
}

static const char *blas_name(void)
{
    return ask_openblas("openblas_get_config", "a CBLAS other than OpenBLAS");
}

static void print_json(const starata_info *info)
{
    json_open(NULL, '{');
    json_text("version", starata_version());
    json_text("cpu", info->cpu);
    json_integer("cores", info->cores);
    json_integer("numa_nodes", info->numa_nodes);
    json_integer("memory_limit", info->memory_limit);
    json_integer("workers", info->workers);
    json_text("kernel", info->kernel);
    json_open("kernels", '[');
    for (const char *const *name = info->kernels; *name; name++)
        json_text(NULL, *name);
    json_close(']');
    json_text("blas", blas_name());
    json_text("blas_kernel", ask_openblas("openblas_get_corename", "unknown"));
    json_text("starpu_version", info->starpu_version);
    json_integer("starpu_max_workers", info->starpu_max_workers);
    json_integer("starpu_max_numa_nodes", info->starpu_max_numa_nodes);
    json_flag("starpu_has_fxt", info->starpu_has_fxt);
    json_flag("starpu_has_mpi", info->starpu_has_mpi);
    json_close('}');
}

static void print_text(const starata_info *info)
{
    printf("StarAtA   %s\n", starata_version());
    printf("CPU       %s\n", info->cpu);
    printf("cores     %d usable; NUMA nodes: %d\n", info->cores, info->numa_nodes);
    printf("memory    %.0f MiB usable\n", (double)info->memory_limit / (1 << 20));
    printf("workers   %d\n", info->workers);
    printf("kernel    %s\n", info->kernel);
    printf("kernels  ");
    for (const char *const *name = info->kernels; *name; name++)
        printf(" %s", *name);
    printf("\nBLAS      %s\n", blas_name());
    printf("StarPU    %s: at most %d CPU workers and %d NUMA nodes, %s FxT traces, %s MPI\n",
           info->starpu_version, info->starpu_max_workers, info->starpu_max_numa_nodes,
           info->starpu_has_fxt ? "with" : "no", info->starpu_has_mpi ? "with" : "no");
    if (info->cores > info->starpu_max_workers)
        printf("\nStarPU is the limit: it can use %d of the %d cores. On Debian, ./bootstrap in "
               "StarAtA's sources\nbuilds a larger one. Elsewhere, build StarPU with "
               "--enable-maxcpus=%d, then StarAtA with that\nStarPU in PKG_CONFIG_PATH.\n",
               info->starpu_max_workers, info->cores, info->cores);
}

int command_info(int argc, char **argv)
{
    bool json = false;
    const struct flag flags[] = {{"json", NULL, "print one JSON object", .on = &json}, {0}};
    const struct syntax syntax = {
        "info [--json]",
        "Prints the workers, the kernels and what this StarPU build can do.\n",
        "  starata info\n"
        "  taskset -c 0 starata info --json\n",
        .flags = flags,
    };
    int code = EXIT_DONE;
    starata_context *ctx = read_options(&syntax, argc, argv, &code);
    if (!ctx)
        return code;

    starata_info *info = NULL;
    code = library_result(starata_info_create(ctx, &info));
    if (code == EXIT_DONE)
        (json ? print_json : print_text)(info);
    starata_info_destroy(info);
    starata_context_destroy(ctx);
    return code;
}
