/* Times solvers in turn on matrices of one order, and prints a line of JSON for each.
 *
 *     bench_core N TURNS CASE...
 *
 * A case is a solver's name with options after commas, as in "jacobi,graded,threads=1". */
#include <malloc.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <blockjacobi/solve.h>

#include "matrices.h"
#include "peers.h"

typedef struct {
    const char *name;
    peer_solver *peer;
    bj_method method;
} solver;

static const solver solvers[] = {
    {"auto", NULL, BJ_AUTO},         {"jacobi", NULL, BJ_JACOBI},
    {"j-jacobi", NULL, BJ_J_JACOBI}, {"preconditioned", NULL, BJ_PRECONDITIONED},
    {"dsyevd", peer_dsyevd, 0},      {"dsyev", peer_dsyev, 0},
    {"dgesvj", peer_dgesvj, 0},      {"dgejsv", peer_dgejsv, 0},
    {"dgemm", peer_dgemm, 0},
};

typedef struct {
    const char *text;
    peer_solver *peer;
    bj_problem problem;
    bj_options options;
    double seconds;
    double sweep_seconds, sweep_flops, last_event;
    size_t sweeps, peak_bytes;
} trial;

static bool has(const trial *t, const char *word)
{
    return strstr(t->text, word) != NULL;
}

static size_t number(const trial *t, const char *key, size_t otherwise)
{
    const char *found = strstr(t->text, key);
    return found ? strtoul(found + strlen(key), NULL, 10) : otherwise;
}

/* Cases share their matrices, which at large orders take long to make. */
static const double *matrix_for(const trial *t, size_t n)
{
    static double *made[6];
    bool indefinite = has(t, "indefinite");
    size_t family = has(t, "graded") ? 1 : has(t, "ill") ? 2 : 0;
    double **a = &made[2 * family + indefinite];
    bj_random seed = {1};
    if (!*a && family == 0)
        *a = indefinite ? noise_matrix(&seed, n) : gram_matrix(&seed, n);
    else if (!*a && family == 1)
        *a = grade(&seed, n, 40, conditioned_matrix(&seed, n, 1, indefinite));
    else if (!*a)
        *a = conditioned_matrix(&seed, n, 12, indefinite);
    return *a;
}

static bool parse(const char *text, size_t n, trial *t)
{
    *t = (trial){text, .options = bj_default_options(), .seconds = INFINITY};
    bj_options *options = &t->options;
    t->problem = (bj_problem){n, matrix_for(t, n), .has_signature = has(t, "signature"), n / 2};
    t->problem.b = has(t, "pair") ? matrix_for(&(trial){.text = ""}, n) : NULL;
    options->certify = has(t, "certify");
    options->vectors = !has(t, "values");
    options->threads = (unsigned)number(t, "threads=", 2);
    options->block_size = number(t, "block=", 0);
    options->kernel = has(t, "block-oriented") ? BJ_BLOCK_ORIENTED
                      : has(t, "staged")       ? BJ_STAGED
                      : has(t, "full")         ? BJ_FULL
                                               : BJ_KERNEL_DEFAULT;
    options->pivot_order = has(t, "sorted") ? BJ_SORTED_UBC : has(t, "qr") ? BJ_UBC : 0;
    options->instruction_set = has(t, "avx2") ? BJ_AVX2 : has(t, "plain") ? BJ_PLAIN_C : 0;
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++)
        if (has(t, bj_strategy_name_text(name)))
            options->strategy.name = name;
    for (const solver *s = solvers; s < solvers + sizeof solvers / sizeof *s; s++)
        if (strlen(s->name) == strcspn(text, ",") && !strncmp(s->name, text, strlen(s->name))) {
            t->peer = s->peer;
            options->method = s->method;
            return true;
        }
    return false;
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

/* The rate is taken from the first two sweeps, in which every pivot takes an ordinary step. */
static void on_sweep(void *context, const bj_sweep *sweep)
{
    trial *t = context;
    double now = omp_get_wtime(), cube = pow((double)t->problem.n, 3);
    if (sweep->sweep == 1 || sweep->sweep == 2) {
        t->sweep_seconds += now - t->last_event;
        t->sweep_flops += cube * (sweep->method == BJ_J_JACOBI ? 6 : 8);
    }
    if (has(t, "trace"))
        (void)fprintf(stderr, "sweep %zu: %.4f s, off-norm %.1e, %zu transformed\n", sweep->sweep,
                      now - t->last_event, sweep->off_norm, sweep->transformed);
    t->last_event = now;
}

static double time_ours(trial *t)
{
    bj_result result;
    bj_error error;
    t->last_event = omp_get_wtime();
    if (bj_solve(&t->problem, &t->options, &(bj_observer){on_sweep, NULL, t}, &result, &error) ||
        !result.converged) {
        (void)fprintf(stderr, "%s did not converge\n", t->text);
        exit(1);
    }
    double seconds = result.solve_seconds;
    t->sweeps = result.sweeps;
    bj_result_free(&result);
    return seconds;
}

static double time_peer(const trial *t)
{
    size_t n = t->problem.n;
    double *a = memcpy(zero_matrix(n), t->problem.a, n * n * sizeof *a), *values = zero_matrix(n);
    omp_set_num_threads((int)t->options.threads);
    double start = omp_get_wtime();
    if (!t->peer((int)n, a, values)) {
        (void)fprintf(stderr, "%s failed\n", t->text);
        exit(1);
    }
    double seconds = omp_get_wtime() - start;
    free(a);
    free(values);
    return seconds;
}

static void take_turn(trial *t)
{
    size_t before = reset_peak_memory();
    double spent = 0;
    while (spent < 0.05) {
        double seconds = t->peer ? time_peer(t) : time_ours(t);
        t->seconds = fmin(t->seconds, seconds);
        spent += seconds;
    }
    size_t peak = status_bytes("VmHWM:") - before;
    t->peak_bytes = peak > t->peak_bytes ? peak : t->peak_bytes;
}

int main(int argc, char **argv)
{
    static trial trials[64];
    size_t n = argc > 3 ? strtoul(argv[1], NULL, 10) : 0, count = 0;
    while (n && count < 64 && argv[3 + count] && parse(argv[3 + count], n, &trials[count]))
        count++;
    if (!n || argv[3 + count]) {
        (void)fputs("usage: bench_core N TURNS CASE...\n", stderr);
        return 2;
    }
    for (size_t turn = strtoul(argv[2], NULL, 10); turn > 0; turn--)
        for (trial *t = trials; t < trials + count; t++)
            take_turn(t);
    for (const trial *t = trials; t < trials + count; t++)
        printf("{\"case\": \"%s\", \"seconds\": %.4g, \"sweeps\": %zu, \"gflops\": %.1f, "
               "\"peak\": %zu, \"estimate\": %zu, \"kernels\": \"%s/%s\"}\n",
               t->text, t->seconds, t->sweeps,
               t->sweep_flops > 0 ? t->sweep_flops / t->sweep_seconds / 1e9 : 0, t->peak_bytes,
               bj_solve_memory(&t->problem, &t->options),
               bj_instruction_set_name(t->options.instruction_set), bj_blas_core_name());
    return 0;
}
