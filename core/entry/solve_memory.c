/* The most that a solve holds at once, phase by phase. Sizes are in doubles until the end. */
#include "matrix/product.h"
#include "method/methods.h"
#include "support/memory.h"
#include "sweep/level.h"
#include "task/task.h"

typedef struct {
    size_t n, matrix, threads;
    size_t pivot; /* The largest order of one. */
} shape;

/* What bj_team_share() lets the threads hold. */
static size_t shared_scratch(const shape *s, size_t each)
{
    return bj_max(each, bj_min(s->threads * each, s->matrix + ((size_t)3 << 20)));
}

/* Tiles, panels, a level's transformations and scratch, and Theta with its strips. */
static size_t sweep_phase(const shape *s, size_t panels)
{
    size_t tiles = s->n * (s->n + s->pivot) / 2 + s->n;
    size_t level = s->n * s->pivot + shared_scratch(s, bj_level_scratch(s->pivot));
    return tiles + panels * s->matrix + level + s->matrix + shared_scratch(s, 256 * s->n);
}

/* X, and each congruence's image and form. One at a time also has a low part and scratch. */
static size_t congruence_phase(const shape *s, size_t matrices)
{
    return matrices * s->matrix + shared_scratch(s, bj_product_scratch(s->n, BJ_MAX_SLICES));
}

static size_t matrices_and_scratch(const shape *s, const bj_problem *problem,
                                   const bj_options *options)
{
    bj_method method = bj_chosen_method(problem, options);
    size_t pair = problem->b || problem->has_signature, reduction = 2 * pair * s->matrix;
    size_t peak = reduction + sweep_phase(s, 1); /* The eigenbasis takes no more. */
    if (method == BJ_J_JACOBI || method == BJ_AUTO)
        peak += 2 * s->matrix;
    if (method == BJ_PRECONDITIONED || method == BJ_AUTO)
        peak = bj_max(peak, bj_max(reduction + 4 * s->matrix, congruence_phase(s, 4 + pair)));
    if (options->certify)
        peak = bj_max(peak, congruence_phase(s, 4 + 2 * pair));
    size_t first_attempt = method == BJ_AUTO, signature = problem->has_signature;
    return peak + (first_attempt + signature) * s->matrix;
}

size_t bj_task_memory(const bj_task *task)
{
    static const double some_b;
    const bj_problem *problem =
        &(bj_problem){task->a.rows, .b = task->b.given ? &some_b : NULL, task->has_signature};
    bj_options chosen = task->options;
    size_t n = problem->n, blocks = bj_block_count(&chosen, n), largest = 0;
    for (size_t block = 0; block < blocks; block++)
        largest = bj_max(largest, bj_block_order(&chosen, n, block));
    shape s = {n, n * n, (size_t)bj_team_size(chosen.threads, n), bj_min(n, 2 * largest)};

    /* Two plans, each with a sequence that a split block may have doubled, and its levels. */
    size_t plans = 16 * bj_strategy_max_length(&chosen.strategy, blocks + 1) + blocks * blocks;
    size_t vectors = (256 + 4 * s.threads) * n + 2 * chosen.max_sweeps + 8192;
    size_t blas_buffers = s.threads * bj_min(8 * s.matrix + 8192, (size_t)1 << 20);
    size_t arrays = matrices_and_scratch(&s, problem, &chosen) + plans + vectors;
    /* Arrays from a megabyte on are rounded up to huge pages; at small orders only scratch. */
    size_t rounded_arrays = n >= 256 ? 12 : arrays >= (1 << 17);
    return sizeof(double) * (arrays + blas_buffers) + rounded_arrays * ((size_t)2 << 20);
}
