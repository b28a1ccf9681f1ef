/* Each round times every contender once, so a change in the machine's speed reaches them all. */
#include "tools/bench/rounds.h"

#include "tools/bench/timing.h"
#include "tools/bench/world.h"
#include "tools/command.h"
#include "tools/ranks.h"

#include <math.h>

/* A short call is repeated for this long, so that neither the clock nor a wake-up decides. */
static const double least_seconds = 0.05;

/* Below this many operations, starting threads and touching buffers show, so they go untimed. */
static const double warm_up_flops = 1e11;

static const struct operand *result_of(const struct contender *who)
{
    return &who->operands->c[who->result];
}

static int begin_turn(const struct turn *turn)
{
    return turn->who->before ? turn->who->before(turn) : EXIT_DONE;
}

static int end_turn(const struct turn *turn, int code)
{
    if (turn->who->after)
        turn->who->after(turn);
    return code;
}

int call_once(const struct turn *turn)
{
    const int code = begin_turn(turn);
    return end_turn(turn, code == EXIT_DONE ? turn->who->run(turn) : code);
}

/* From a barrier to a barrier. A collective call fails on all ranks or on none. */
static int time_calls(const struct turn *turn, double *seconds)
{
    const bool together = !turn->who->alone;
    if (together) {
        world_agree(EXIT_DONE);
        world_barrier();
    }
    const double start = wall_seconds();
    double elapsed = 0;
    int64_t calls = 0;
    int code = EXIT_DONE;
    for (int64_t batch = 1; elapsed < least_seconds; batch = calls) {
        for (int64_t i = 0; i < batch && code == EXIT_DONE; i++, calls++)
            code = turn->who->run(turn);
        if (code != EXIT_DONE)
            return code;
        if (together)
            world_barrier();
        elapsed = together ? world_max(wall_seconds() - start) : wall_seconds() - start;
    }
    *seconds = elapsed / (double)calls;
    return code;
}

static int time_here(const struct turn *turn, bool first, double *seconds)
{
    int code = EXIT_DONE;
    if (first && workload_flops(turn->work) < warm_up_flops)
        code = call_once(turn);
    if (code != EXIT_DONE)
        return code;
    operand_clear(turn->work, result_of(turn->who));
    wait_until_idle();
    code = begin_turn(turn);
    return end_turn(turn, code == EXIT_DONE ? time_calls(turn, seconds) : code);
}

int time_turn(const struct turn *turn, bool first, double *seconds)
{
    *seconds = 0;
    const bool sleeps = turn->who->alone && rank_index() > 0;
    const int code = world_agree(sleeps ? EXIT_DONE : time_here(turn, first, seconds));
    *seconds = world_max(*seconds);
    return code;
}

/* Leaves a known number of updates in C, since the timed ones are as many as fitted. */
static int update_afresh(const struct turn *turn)
{
    int code = EXIT_DONE;
    operand_clear(turn->work, result_of(turn->who));
    for (int i = 0; i < CHECKED_UPDATES && code == EXIT_DONE; i++)
        code = call_once(turn);
    return code;
}

/* Two results of the same operands are compared in every entry. */
static void check(const struct bench *bench, int index, const struct workload *work,
                  struct score *scores)
{
    const struct contender *ours = &bench->contender[0];
    const struct contender *who = &bench->contender[index];
    const bool alike = index > 0 && who->operands == ours->operands;
    scores[index].error =
        world_max(operand_error(work, result_of(who), result_of(alike ? ours : who)));
    if (alike)
        scores[0].error =
            fmax(scores[0].error, operand_error(work, result_of(ours), result_of(who)));
}

int run_rounds(const struct bench *bench, const struct workload *work, struct score *scores)
{
    double seconds[1 + MAX_PEERS][MAX_RUNS] = {{0}};
    for (int run = 0; run < bench->runs; run++) {
        for (int c = 0; c < bench->count; c++) {
            const struct turn turn = {bench, &bench->contender[c], work};
            if (!turn.who->operands)
                continue;
            int code = time_turn(&turn, run == 0, &seconds[c][run]);
            if (code == EXIT_DONE && run == bench->runs - 1 && work->form.update)
                code = update_afresh(&turn);
            if (code != EXIT_DONE)
                return code;
            if (run == bench->runs - 1)
                check(bench, c, work, scores);
        }
    }

    /* Ours last, since a median sorts the rounds. */
    for (int c = bench->count - 1; c >= 0; c--) {
        double ratios[MAX_RUNS] = {0};
        for (int run = 0; c > 0 && run < bench->runs; run++)
            ratios[run] = seconds[c][run] / seconds[0][run];
        scores[c].ratio = median(ratios, bench->runs);
        scores[c].least_ratio = ratios[0];
        scores[c].most_ratio = ratios[bench->runs - 1];
        scores[c].seconds = median(seconds[c], bench->runs);
        scores[c].best_seconds = seconds[c][0];
        scores[c].gflops = workload_flops(work) / scores[c].seconds / 1e9;
    }
    return EXIT_DONE;
}
