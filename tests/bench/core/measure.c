/* Times cases (see cases.h) in turn at one order, and prints a line of JSON for each that can run.
 *
 *     bench_core N TURNS CASE... */
#include <lapacke.h>
#include <malloc.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cases.h"

enum {
    MAX_CASES = 128,
    MAX_STAGES = 32
};

/* A short case repeats within its turn, and a long one gives up its later turns. */
static const double SHORTEST_TURN = 0.3, LONGEST_CASE = 6;

typedef struct {
    char name[32];
    double seconds;
} stage_time;

/* The times are those of the fastest solve. */
typedef struct {
    bench_case c;
    double seconds, spent, widest_bound;
    size_t sweeps, peak_bytes, stage_count;
    stage_time stages[MAX_STAGES];
} trial;

static _Noreturn void fail(const trial *t, const char *why)
{
    (void)fprintf(stderr, "%s: %s\n", t->c.text, why);
    exit(1);
}

static size_t status_bytes(const char *field)
{
    char text[4096] = "";
    FILE *file = fopen("/proc/self/status", "r");
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = 0;
        (void)fclose(file);
    }
    const char *found = strstr(text, field);
    return found ? 1024 * strtoul(found + strlen(field), NULL, 10) : 0;
}

static size_t reset_peak_memory(void)
{
    malloc_trim(0);
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (file) {
        (void)fputs("5", file);
        (void)fclose(file);
    }
    return status_bytes("VmRSS:");
}

/* Relative to its value, and at most 1. Zeros and infinite values are left out. */
static double widest_bound(const bj_answer *answer)
{
    const bj_array *values = bj_answer_array_at(answer, 0);
    const bj_array *bounds = bj_answer_array(answer, "error_bounds");
    double widest = 0;
    for (size_t k = 0; bounds && k < values->shape[0]; k++)
        if (isfinite(values->entries[k]) && values->entries[k] != 0)
            widest = fmax(widest, fmin(1, bounds->entries[k] / fabs(values->entries[k])));
    return widest;
}

static void record_answer(trial *t, const bj_answer *answer)
{
    t->sweeps = bj_answer_run(answer)->sweeps;
    t->widest_bound = widest_bound(answer);
    for (t->stage_count = 0; t->stage_count < MAX_STAGES; t->stage_count++) {
        const bj_stage_report *report = bj_answer_stage_at(answer, t->stage_count);
        if (!report)
            break;
        stage_time *stage = &t->stages[t->stage_count];
        (void)snprintf(stage->name, sizeof stage->name, "%s", report->name);
        stage->seconds = report->seconds;
    }
}

static double time_ours(trial *t)
{
    bj_answer *answer;
    bj_error error;
    double start = omp_get_wtime();
    if (bj_task_solve(t->c.task, &answer, &error))
        fail(t, error.detail);
    double seconds = omp_get_wtime() - start;
    bool cut_short = t->c.options.max_sweeps != bj_default_options().max_sweeps;
    if (!bj_answer_run(answer)->converged && !cut_short)
        fail(t, "did not converge");
    if (seconds < t->seconds)
        record_answer(t, answer);
    bj_answer_free(answer);
    return seconds;
}

static double *copy_of(const double *x, size_t count)
{
    return x ? memcpy(zeros(count), x, count * sizeof *x) : NULL;
}

static double time_peer(const trial *t)
{
    const problem *p = t->c.problem;
    peer_problem copy = {.rows = (int)p->rows,
                         .n = (int)p->columns,
                         .a = copy_of(p->a, problem_size(p)),
                         .b = copy_of(p->b, problem_size(p)),
                         .values = zeros(p->columns),
                         .bits = t->c.bits};
    omp_set_num_threads((int)t->c.options.threads);
    double start = omp_get_wtime();
    if (!t->c.peer(&copy))
        fail(t, "failed");
    double seconds = omp_get_wtime() - start;
    free(copy.a);
    free(copy.b);
    free(copy.values);
    return seconds;
}

/* Only a turn's first solve counts for memory: later ones add what malloc has kept. */
static void take_turn(trial *t)
{
    size_t before = reset_peak_memory(), peak = 0;
    double end = t->spent + SHORTEST_TURN;
    while (t->spent < end) {
        double seconds = t->c.task ? time_ours(t) : time_peer(t);
        t->seconds = fmin(t->seconds, seconds);
        t->spent += seconds;
        peak = peak ? peak : status_bytes("VmHWM:");
    }
    if (peak > before + t->peak_bytes)
        t->peak_bytes = peak - before;
}

static void print_trial(const trial *t)
{
    double copy = (double)(problem_size(t->c.problem) * sizeof(double));
    double estimate = t->c.task ? (double)bj_task_memory(t->c.task) : 0;
    printf("{\"case\": \"%s\", \"seconds\": %.4g, \"sweeps\": %zu, \"bound\": %.2g, "
           "\"peak\": %.2f, \"estimate\": %.2f, \"kernels\": \"%s/%s\", \"stages\": [",
           t->c.text, t->seconds, t->sweeps, t->widest_bound, (double)t->peak_bytes / copy,
           estimate / copy, bj_instruction_set_name(t->c.options.instruction_set),
           bj_blas_core_name());
    for (size_t k = 0; k < t->stage_count; k++)
        printf("%s[\"%s\", %.4g]", k ? ", " : "", t->stages[k].name, t->stages[k].seconds);
    puts("]}");
}

int main(int argc, char **argv)
{
    static trial trials[MAX_CASES];
    size_t n = argc > 3 ? strtoul(argv[1], NULL, 10) : 0, count = 0;
    size_t turns = argc > 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (n < 10 || n > BJ_MAX_ORDER || !turns || argc - 3 > MAX_CASES) {
        (void)fputs("usage: bench_core N TURNS CASE..., with N from 10\n", stderr);
        return 2;
    }
    LAPACKE_set_nancheck(0);
    for (char **text = argv + 3; *text; text++) {
        trial *t = &trials[count];
        t->seconds = INFINITY;
        if (!parse_case(*text, n, &t->c))
            fail(t, "no such case");
        count += t->c.task || t->c.peer;
    }
    for (size_t turn = 0; turn < turns; turn++)
        for (trial *t = trials; t < trials + count; t++)
            if (t->spent < LONGEST_CASE)
                take_turn(t);
    for (trial *t = trials; t < trials + count; t++) {
        print_trial(t);
        bj_task_free(t->c.task);
    }
    return 0;
}
