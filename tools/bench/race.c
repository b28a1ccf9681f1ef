/* Each round times every contender once, so a change in the machine's speed reaches them all. */
#include "tools/bench/race.h"

#include "tools/bench/timing.h"

#include <math.h>

/* A short call is repeated for this long, so that neither the clock nor a wake-up decides. */
static const double least_seconds = 0.05;

/* A job below this many operations is run once more, untimed, to start threads and touch buffers. A
 * larger one would not notice them. */
static const double warm_up_flops = 1e11;

enum { OURS = -1 };

static int run_once(const struct field *field, int who, const struct job *job)
{
    if (who == OURS)
        return run_ours(field->ctx, job);
    peer_run(&field->peer[who], job);
    return STARATA_OK;
}

static int time_turn(const struct field *field, int who, const struct job *job, bool first,
                     double *seconds)
{
    int status = STARATA_OK;
    if (first && job_flops(job) < warm_up_flops)
        status = run_once(field, who, job);
    job_spoil(job, who == OURS ? job->ours : job->theirs);
    wait_for_quiet();

    const double start = wall_seconds();
    double elapsed = 0;
    int64_t calls = 0;
    for (int64_t batch = 1; status == STARATA_OK && elapsed < least_seconds; batch = calls) {
        for (int64_t i = 0; i < batch && status == STARATA_OK; i++, calls++)
            status = run_once(field, who, job);
        elapsed = wall_seconds() - start;
    }
    *seconds = calls ? elapsed / (double)calls : 0;
    return status;
}

static void set_speed(struct score *score, double *seconds, int runs, const struct job *job)
{
    score->seconds = median(seconds, runs);
    score->gflops = job_flops(job) / score->seconds / 1e9;
}

int race(const struct field *field, const struct job *job, struct scores *scores)
{
    double ours[MAX_RUNS];
    double theirs[MAX_PEERS][MAX_RUNS];
    *scores = (struct scores){0};

    for (int run = 0; run < field->runs; run++) {
        const int status = time_turn(field, OURS, job, run == 0, &ours[run]);
        if (status != STARATA_OK)
            return status;
        for (int p = 0; p < field->peers; p++) {
            time_turn(field, p, job, run == 0, &theirs[p][run]);
            if (run < field->runs - 1)
                continue;
            scores->peer[p].error = job_error(job, job->theirs);
            scores->ours.error = fmax(scores->ours.error, job_error(job, job->ours));
        }
    }

    for (int p = 0; p < field->peers; p++) {
        double ratios[MAX_RUNS] = {0};
        for (int run = 0; run < field->runs; run++)
            ratios[run] = theirs[p][run] / ours[run];
        scores->peer[p].ratio = median(ratios, field->runs);
        scores->peer[p].least_ratio = ratios[0];
        scores->peer[p].most_ratio = ratios[field->runs - 1];
        set_speed(&scores->peer[p], theirs[p], field->runs, job);
    }
    set_speed(&scores->ours, ours, field->runs, job);
    return STARATA_OK;
}
