/* `starata gram`: makes sure of the output, computes the result, and writes it. */
#include "tools/command.h"
#include "tools/formats/formats.h"
#include "tools/formats/output.h"
#include "tools/gram/job.h"

#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

static bool spares_input(const char *in, const char *out)
{
    struct stat a, b;
    if ((strcmp(in, "-") == 0 ? fstat(STDIN_FILENO, &a) : stat(in, &a)) != 0 ||
        stat(out, &b) != 0 || a.st_dev != b.st_dev || a.st_ino != b.st_ino)
        return true;
    complain("the output %s is the input; name another file", out);
    return false;
}

static const char *mapped_path;

/* A mapped file has no other way to fail. */
static void report_lost_input(int number)
{
    (void)number;
    const char *const parts[] = {"starata: ", mapped_path,
                                 ": the file was cut short, or its disk failed, during reading\n"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
            break;
    _exit(EXIT_FAILED);
}

static bool compute(struct job *job, starata_context *ctx, const struct request *request)
{
    if (!job_open(job, ctx, request))
        return false;
    mapped_path = job->reader.in.path;
    if (job->reader.maps)
        sigaction(SIGBUS, &(struct sigaction){.sa_handler = report_lost_input}, NULL);
    const bool ok = job_sum(job);
    /* What follows can take long. It needs neither the workers nor their memory. */
    starata_shutdown();
    return ok && job_finish(job);
}

/* With no `out`, the result goes to standard output, which main checks. */
static int gram(starata_context *ctx, const struct request *request)
{
    const char *out = request->out;
    const struct format *format = out ? format_of(out) : NULL;
    if (out && (!format || !spares_input(request->in, out)))
        return EXIT_USAGE;
    if (out && !output_check(out))
        return EXIT_FAILED;

    struct job job;
    bool ok = compute(&job, ctx, request);
    if (ok && out)
        ok = output_write(out, format->write, &job.product.c);
    else if (ok)
        write_csv(stdout, &job.product.c);
    job_close(&job);
    return ok ? EXIT_DONE : EXIT_FAILED;
}

int command_gram(int argc, char **argv)
{
    struct request request;
    int code = EXIT_DONE;
    starata_context *ctx = read_request(argc, argv, &request, &code);
    if (ctx)
        code = gram(ctx, &request);
    starata_context_destroy(ctx);
    return code;
}
