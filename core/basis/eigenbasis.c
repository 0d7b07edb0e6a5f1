#include "basis/eigenbasis.h"

#include <stdlib.h>
#include <string.h>

#include "basis/reflectors.h"
#include "matrix/dense.h"

/* Rows whose sizes are within this factor stay in their order. */
static const double slight_grading = 0x1p8;

typedef struct {
    double size;
    uint32_t index;
} row;

static int larger_first(const void *first, const void *second)
{
    const row *a = first, *b = second;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

/* Only the lower triangle is read, so each thread keeps the sizes that it has seen in each row. */
static void measure_rows(bj_matrix a, double *seen, row *rows, const bj_team *team)
{
    size_t n = a.rows;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < n; c++) {
        const bj_scalar *column = bj_column(a, c);
        double *sizes = seen + bj_thread_index() * n, largest = 0;
#pragma omp simd reduction(max : largest)
        for (size_t r = c; r < n; r++) {
            largest = bj_larger(bj_size(column[r]), largest);
            sizes[r] = bj_larger(bj_size(column[r]), sizes[r]);
        }
        sizes[c] = bj_larger(largest, sizes[c]);
    }
    for (uint32_t r = 0; r < n; r++) {
        rows[r] = (row){0, r};
        for (size_t thread = 0; thread < (size_t)team->threads; thread++)
            rows[r].size = bj_larger(seen[thread * n + r], rows[r].size);
    }
}

/* With the large rows first, the reflectors of a graded matrix are graded too, and do not mix
 * rounding errors of those rows into the small ones. */
static bj_status choose_order(bj_matrix a, uint32_t *order, bool *sorted, double *largest,
                              const bj_team *team)
{
    size_t n = a.rows;
    BJ_SCOPED double *seen = bj_allocate_zeros((size_t)team->threads * n, sizeof *seen);
    BJ_SCOPED row *rows = bj_allocate(n, sizeof *rows);
    BJ_NEED(seen && rows);
    measure_rows(a, seen, rows, team);
    qsort(rows, n, sizeof *rows, larger_first);
    *largest = rows[0].size;
    *sorted = rows[0].size > slight_grading * rows[n - 1].size;
    for (uint32_t k = 0; k < n; k++)
        order[k] = *sorted ? rows[k].index : k;
    return BJ_OK;
}

/* The scale is applied as its root twice, since it may lie outside the range of a double. */
static void copy_in_order(bj_matrix a, const uint32_t *order, bj_wide scale, bj_matrix copy,
                          const bj_team *team)
{
    double root = (double)sqrtl(scale);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < a.columns; c++) {
        bj_scalar *column = memset(bj_column(copy, c), 0, c * sizeof *column);
        for (size_t r = c, j = order[c]; r < a.rows; r++) {
            size_t i = order[r];
            column[r] = (i >= j ? *bj_at(a, i, j) : bj_conj(*bj_at(a, j, i))) * root * root;
        }
    }
}

bj_status bj_similarity_make(bj_matrix a, bj_team *team, bj_similarity *similarity)
{
    size_t n = a.rows;
    bj_similarity *s = similarity;
    *s = (bj_similarity){{n, .diagonal = bj_allocate(2 * n, sizeof(double))},
                         .tau = bj_allocate(n, sizeof(bj_scalar)),
                         bj_allocate(2 * n, sizeof(uint32_t))};
    BJ_NEED(s->t.diagonal && s->tau && s->order);
    s->t.below = s->t.diagonal + n;
    BJ_TRY(bj_matrix_make(n, n, &s->reflectors));
    bool sorted = false;
    double largest = 0;
    BJ_TRY(choose_order(a, s->order, &sorted, &largest, team));
    s->places = sorted ? s->order + n : NULL;
    for (uint32_t k = 0; s->places && k < n; k++)
        s->places[s->order[k]] = k;
    s->scale = bj_scale_to(largest, 1);
    copy_in_order(a, s->order, s->scale, s->reflectors, team);
    return bj_tridiagonalize(s->reflectors, s->tau, &s->t, team);
}

void bj_similarity_free(bj_similarity *similarity)
{
    bj_release(&similarity->t.diagonal);
    bj_matrix_free(&similarity->reflectors);
    bj_release(&similarity->tau);
    bj_release(&similarity->order);
}

bj_status bj_similarity_apply(const bj_similarity *similarity, bj_op op, bj_matrix x, bj_team *team)
{
    const bj_similarity *s = similarity;
    size_t n = s->t.n;
    bj_reflectors q = {bj_window(s->reflectors, 1, 0, n - 1, n - 1), s->tau};
    if (s->places && op == BJ_ADJOINT)
        BJ_TRY(bj_scatter_rows(s->places, x, team));
    BJ_TRY(bj_reflect(&q, op, bj_rows(x, 1, n - 1), team));
    return s->places && op == BJ_AS_IS ? bj_scatter_rows(s->order, x, team) : BJ_OK;
}

void bj_widen(bj_matrix vectors)
{
    const double *real = (const double *)vectors.data;
    for (size_t k = BJ_PARTS > 1 ? vectors.rows * vectors.columns : 0; k-- > 0;)
        vectors.data[k] = real[k];
}

bj_status bj_similarity_solve(bj_similarity *similarity, bj_wide *values, bj_matrix vectors,
                              bj_team *team)
{
    assert(vectors.stride == vectors.rows);
    BJ_TRY(bj_divide_and_conquer(&similarity->t, (double *)vectors.data, team));
    for (size_t k = 0; k < vectors.columns; k++)
        values[k] = similarity->t.diagonal[k] / similarity->scale;
    bj_widen(vectors);
    return bj_similarity_apply(similarity, BJ_AS_IS, vectors, team);
}

bj_status bj_eigenbasis(bj_matrix a, bj_wide *values, bj_matrix vectors, bj_team *team)
{
    BJ_OWNED(bj_similarity) similarity = {0};
    BJ_TRY(bj_similarity_make(a, team, &similarity));
    return bj_similarity_solve(&similarity, values, vectors, team);
}

size_t bj_eigenbasis_memory(size_t n, const bj_team *team)
{
    size_t scratch = bj_max(bj_tridiagonalization_memory(n), bj_conquest_memory(n, team));
    size_t columns = bj_matrix_memory(n, (size_t)team->threads);
    return bj_matrix_memory(n, n) + bj_max(bj_max(scratch, columns), bj_reflection_memory(n, n));
}
