/* A = U Sigma V', as the eigenproblem of the Gram matrix on A's shorter side. */
#include "certify/sensitivity.h"
#include "matrix/product.h"
#include "method/ladder.h"
#include "method/partial.h"
#include "pencil/gram.h"
#include "problem/input.h"
#include "problem/kind.h"
#include "problem/left_vectors.h"
#include "problem/report.h"
#include "problem/vectors.h"

static bj_status check(const bj_task *task, bj_error *error)
{
    if (task->b.given || task->has_signature || task->has_b_cutoff)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "svd takes one matrix, and no b, b_cutoff or signature");
    return BJ_OK;
}

static size_t memory(const bj_task *task, const bj_team *team)
{
    size_t n = bj_task_order(task), rows = task->a.rows + task->a.columns - n;
    size_t gram = bj_max(bj_gram_memory(rows, n, team), bj_factor_memory(n));
    size_t solving =
        2 * bj_matrix_memory(n, n) + bj_max(gram, bj_ladder_memory(task, n, rows, team));
    size_t finishing =
        bj_basis_memory(n) + 3 * bj_matrix_memory(n, n) + bj_left_vectors_memory(rows, n, team);
    return bj_table_memory(rows, n, task->center) + bj_max(solving, finishing);
}

/* The slices that leave the Gram matrix's error far below an eigenvalue of this size. */
static uint8_t slices_for(const bj_table *table, double eigenvalue)
{
    return bj_slices_for(table->rows, 0x1p-56 * eigenvalue / (double)table->columns);
}

/* The Gram matrix is most of the work on a tall table, so that is first tried with few slices. */
static bj_status make_pencil(const bj_table *table, bj_team *team, bj_pencil *pencil)
{
    size_t n = table->columns;
    uint8_t slices = slices_for(table, n < 128 ? 0x1p-48 : 0x1p-32);
    if (table->rows < 4 * n || table->rows * n * n < (1 << 20))
        return bj_pencil_of_table(table, slices, team, pencil);
    BJ_TRY(bj_pencil_of_table(table, 2, team, pencil));
    BJ_OWNED(bj_factor) factor = {0};
    BJ_TRY(bj_factor_make(n, &factor));
    bj_factor_load(&factor, pencil->a.matrix, team);
    bj_status status = bj_cholesky(&factor, true, team);
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        BJ_TRY(status);
    size_t last = factor.rank - (factor.rank > 0);
    double smallest = (double)(bj_wide_abs2(*bj_at(factor.g, last, last)) / factor.scale);
    if (!status && pencil->a.error <= 0x1p-56 * smallest)
        return BJ_OK;
    bj_factor_free(&factor);
    bj_pencil_free(pencil);
    return bj_pencil_of_table(table, slices_for(table, fmax(smallest / (double)n, 0x1p-48)), team,
                              pencil);
}

/* The few largest values need less of the Gram matrix than the smallest would. */
static bj_status climb_table(bj_work *work, const bj_table *table, bj_pencil *pencil,
                             bj_climb *climb)
{
    bool wants_largest = bj_may_want_largest(work->task, table);
    BJ_TRY(wants_largest ? bj_pencil_of_table(table, slices_for(table, 0x1p-16), work->team, pencil)
                         : make_pencil(table, work->team, pencil));
    BJ_TRY(bj_try_window(work, pencil, NULL, climb));
    if (climb->has_swept)
        return BJ_OK;
    if (wants_largest) {
        bj_pencil_free(pencil);
        BJ_TRY(make_pencil(table, work->team, pencil));
    }
    return bj_climb_ladder(work, pencil, NULL, climb);
}

static bj_wide root_of(bj_wide square)
{
    return square > 0 ? sqrtl(square) : 0;
}

static void take_roots(bj_spectrum *s)
{
    for (bj_eigenvalue *v = s->values; v < s->values + s->count; v++) {
        v->value = root_of(v->value);
        v->low = root_of(v->low) * (1 - 0x1p-62L);
        v->high = root_of(v->high) * (1 + 0x1p-62L);
    }
}

/* |u|'|A||v|, with the entries as given: centering does not make them any more certain. */
static bj_status find_sensitivities(const bj_work *work, const bj_table *centered, bj_spectrum *s)
{
    size_t n = s->count;
    BJ_OWNED(bj_table) plain = {0};
    BJ_OWNED(bj_matrix) y = {0};
    BJ_SCOPED bj_wide *sums = bj_allocate(2 * n, sizeof *sums);
    BJ_NEED(sums);
    if (centered->low.data)
        BJ_TRY(bj_table_make(centered->given, centered->transposed, BJ_UNCENTERED, work->team,
                             &plain));
    const bj_table *table = centered->low.data ? &plain : centered;
    BJ_TRY(bj_matrix_make(table->columns, n, &y));
#pragma omp parallel for num_threads(work->team->threads)
    for (size_t k = 0; k < n; k++)
        sums[n + k] = bj_weigh_for_table(table, bj_column(s->vectors, n - 1 - k), bj_column(y, k));
    BJ_TRY(bj_magnitude_forms(table->high, NULL, s->left_vectors, y, work->team, sums));
    for (size_t k = 0; k < n; k++)
        s->values[n - 1 - k].sensitivity = sums[k] * sums[n + k];
    return BJ_OK;
}

/* A wide matrix's right vectors are its table's left ones. */
static void fix_phases_by_left_vectors(bj_spectrum *s)
{
    for (size_t k = 0; k < s->count; k++) {
        bj_matrix left = s->left_vectors;
        bj_scalar phase = bj_fix_phase(left.rows, bj_column(left, s->count - 1 - k));
        for (size_t r = 0; r < s->vectors.rows; r++)
            *bj_at(s->vectors, r, k) = bj_times(phase, *bj_at(s->vectors, r, k)) + 0;
        if (bj_imaginary(phase) != 0)
            s->values[k].sine = fmin(1, s->values[k].sine + 4 * BJ_UNIT_ROUNDOFF);
    }
}

static bj_status solve_table(bj_work *work, const bj_table *table, bj_spectrum *spectrum)
{
    const bj_task *task = work->task;
    bool wants_sensitivities = task->options.certify && task->precision > 0;
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_climb) climb = {0};
    BJ_TRY(climb_table(work, table, &pencil, &climb));
    BJ_TRY(bj_spectrum_make(&climb, spectrum));
    take_roots(spectrum);
    if (!task->options.vectors && !wants_sensitivities)
        return BJ_OK;
    bj_begin_stage(work, "left vectors");
    bj_measurement_drop_forms(&climb.measurement);
    BJ_TRY(bj_find_left_vectors(table, &climb, spectrum));
    bj_climb_free(&climb);
    return wants_sensitivities ? find_sensitivities(work, table, spectrum) : BJ_OK;
}

static bj_status solve(bj_work *work)
{
    const bj_task *task = work->task;
    bool is_wide = task->a.rows < task->a.columns;
    bj_centering centering = !task->center ? BJ_UNCENTERED
                             : is_wide     ? BJ_CENTER_ROWS
                                           : BJ_CENTER_COLUMNS;
    BJ_OWNED(bj_loaded) a = {0};
    BJ_OWNED(bj_table) table = {0};
    BJ_OWNED(bj_spectrum) spectrum = {0};
    BJ_TRY(bj_load_finite(work, &a));
    bj_begin_stage(work, "gram");
    BJ_TRY(bj_table_make(a.view, is_wide != (task->a.layout == BJ_BY_ROWS), centering, work->team,
                         &table));
    BJ_TRY(solve_table(work, &table, &spectrum));
    if (is_wide && task->options.vectors)
        fix_phases_by_left_vectors(&spectrum);

    /* If A^T = U Sigma V', then A = conj(V) Sigma conj(U)'. */
    bj_wording wording = {
        task->center ? "A - mean = U Sigma V'" : "A = U Sigma V'",
        "singular_values",
        is_wide ? "left_vectors" : "right_vectors",
        is_wide ? "right_vectors" : "left_vectors",
        is_wide,
    };
    return bj_report(work, &wording, &spectrum);
}

const bj_problem_kind bj_svd_kind = {check, memory, solve};
