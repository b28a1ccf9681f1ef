/* Applies settings to the default context, and remembers them for failure messages. */
#include "tests/lib/settings.h"

#include <sched.h>
#include <stdio.h>

static struct settings current;

static void require(int status)
{
    if (status != STARATA_OK)
        ck_abort_msg("status %d: %s", status, starata_last_error());
}

void configure(struct settings settings)
{
    current = settings;
    require(starata_set_method(NULL, settings.method));
    require(starata_set_tree(NULL, settings.tree));
    require(starata_set_tile(NULL, settings.tile));
    require(starata_set_cutoff(NULL, settings.cutoff));
    require(starata_set_workers(NULL, settings.workers));
    require(starata_set_kernel(NULL, settings.kernel));
    require(starata_set_memory(NULL, settings.memory));
    require(starata_set_verbose(NULL, 1));
}

const struct settings *current_settings(void)
{
    return &current;
}

static const char *const *kernels(void)
{
    static starata_info *info;
    if (!info)
        require(starata_info_create(NULL, &info));
    return info->kernels;
}

int kernel_count(void)
{
    int count = 0;
    while (kernels()[count])
        count++;
    return count;
}

const char *kernel_name(int index)
{
    return kernels()[index];
}

void configure_levels(int64_t n, int64_t k, int levels)
{
    struct settings settings = current;
    for (settings.cutoff = ((n < k ? n : k) >> levels) + 1; settings.cutoff > 0;
         settings.cutoff--) {
        configure(settings);
        starata_plan *plan = NULL;
        require(starata_plan_create(NULL, n, k, 0, &plan));
        const int planned = plan->strassen_levels;
        starata_plan_destroy(plan);
        if (planned >= levels)
            return;
    }
}

/* The log's last line tells which variant a crash came from. */
void run_variants(const char *name, void (*body)(int variant), int ways)
{
    for (int variant = 0; variant < ways * PRECISIONS; variant++) {
        const int way = variant / PRECISIONS;
        const char *other = way == kernel_count() ? "classical" : "default";
        fprintf(stderr, "%s: %s, %s\n", name, way < kernel_count() ? kernel_name(way) : other,
                variant % PRECISIONS == SINGLE ? "single" : "double");
        body(variant);
    }
}

enum precision use_variant(int variant, int64_t tile, int64_t cutoff)
{
    const int way = variant / PRECISIONS;
    struct settings settings = {.tile = tile, .cutoff = cutoff, .workers = 2};
    if (way < kernel_count()) {
        settings.method = STARATA_METHOD_FAST;
        settings.kernel = kernel_name(way);
    } else if (way == kernel_count()) {
        settings.method = STARATA_METHOD_CLASSICAL;
    } else {
        settings = (struct settings){0};
    }
    configure(settings);
    return variant % PRECISIONS;
}

void use_one_worker(void)
{
    cpu_set_t core;
    CPU_ZERO(&core);
    CPU_SET(sched_getcpu(), &core);
    sched_setaffinity(0, sizeof core, &core);
    current.workers = 1;
    configure(current);
}

void use_small_tiles(void)
{
    configure(
        (struct settings){.method = STARATA_METHOD_FAST, .tile = 16, .cutoff = 8, .workers = 2});
}
