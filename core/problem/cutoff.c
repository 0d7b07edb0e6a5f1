/* A x = lambda B x within the directions that B does not nearly annihilate: Lowdin's canonical
 * orthogonalization. With those as the columns of Z, it solves the pair (Z'AZ, Z'BZ). */
#include <stdlib.h>

#include "matrix/dense.h"
#include "problem/definite.h"
#include "problem/input.h"
#include "problem/kind.h"
#include "problem/report.h"
#include "problem/vectors.h"
#include "sweep/plan.h"

static bj_status check(const bj_task *task, bj_error *error)
{
    BJ_TRY(bj_check_square(task, error));
    if (!task->b.given)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "b_cutoff needs a matrix b");
    if (!(task->b_cutoff > 0 && isfinite(task->b_cutoff)))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "b_cutoff is %g, and must be positive",
                       task->b_cutoff);
    return BJ_OK;
}

/* The task of finding the directions. */
static bj_task plain_task(const bj_task *task)
{
    bj_task plain = {.a = task->b, .options = bj_default_options()};
    plain.options.certify = false;
    return plain;
}

static size_t memory(const bj_task *task, const bj_team *team)
{
    size_t n = task->a.rows;
    bj_task plain = plain_task(task);
    size_t finding = bj_matrix_memory(n, n) + bj_pencil_solve_memory(&plain, n, team);
    size_t solving = 3 * bj_matrix_memory(n, n) + bj_definite_solve_memory(task, n, team);
    return bj_loading_memory(task) + bj_max(finding, solving);
}

/* A row with a zero on the diagonal gets the scale 0, and so the eigenvalue 0. */
static bj_status scale_to_unit_diagonal(const bj_work *work, bj_matrix b, double *scales,
                                        bj_matrix *unit)
{
    for (size_t k = 0; k < b.rows; k++) {
        double entry = bj_real(*bj_at(b, k, k));
        if (entry < 0)
            return bj_fail(
                work->error, BJ_NOT_POSITIVE_DEFINITE,
                "b_cutoff needs a B that is nearly positive definite, but its entry (%zu, "
                "%zu) is %g",
                k + 1, k + 1, entry);
        scales[k] = entry > 0 ? 1 / sqrt(entry) : 0;
    }
    BJ_TRY(bj_matrix_make(b.rows, b.rows, unit));
    for (size_t c = 0; c < b.rows; c++)
        for (size_t r = c; r < b.rows; r++)
            *bj_at(*unit, r, c) = bj_scaled(*bj_at(b, r, c), (bj_wide)scales[r] * scales[c]);
    bj_mirror_lower(*unit, work->team);
    if (bj_largest_entry(*unit, work->team) <= 2)
        return BJ_OK;
    return bj_fail(work->error, BJ_NOT_POSITIVE_DEFINITE,
                   "b_cutoff needs a B that is nearly positive definite, but this one has entries "
                   "that far outweigh its diagonal");
}

static bj_status solve_quietly(const bj_work *work, bj_matrix a, bj_spectrum *spectrum)
{
    bj_task plain = plain_task(work->task);
    bj_team team = bj_team_under(work->team, work->team->threads);
    bj_work inner = {&plain, &team, bj_allocate_zeros(1, sizeof(bj_answer)), .error = work->error};
    BJ_NEED(inner.answer);
    BJ_OWNED(bj_pencil) pencil = {0};
    bj_status status = bj_pencil_make(a, (bj_matrix){0}, &team, &pencil);
    if (!status)
        status = bj_solve_pencil(&inner, &pencil, NULL, spectrum);
    bj_answer_free(inner.answer);
    return status;
}

/* Z, in the pencil's coordinates. */
static bj_status find_directions(const bj_work *work, const bj_pencil *pencil, bj_matrix *z)
{
    size_t n = pencil->n, dropped = 0;
    BJ_SCOPED double *scales = bj_allocate(n, sizeof *scales);
    BJ_OWNED(bj_matrix) unit = {0};
    BJ_OWNED(bj_spectrum) of_b = {0};
    BJ_NEED(scales);
    BJ_TRY(scale_to_unit_diagonal(work, pencil->b.matrix, scales, &unit));
    BJ_TRY(solve_quietly(work, unit, &of_b));
    while (dropped < n && of_b.values[dropped].value < work->task->b_cutoff)
        dropped++;
    if (dropped == n)
        return bj_fail(work->error, BJ_INVALID_ARGUMENT,
                       "b_cutoff is %g, which drops every direction: the largest eigenvalue of the "
                       "scaled B is %.3Lg",
                       work->task->b_cutoff, of_b.values[n - 1].value);
    BJ_TRY(bj_matrix_make(n, n - dropped, z));
    for (size_t r = 0; r < n; r++)
        scales[r] = ldexp(scales[r], -pencil->exponents[r]);
    for (size_t k = dropped; k < n; k++)
        work->team->kernels->rescale(n, bj_column(of_b.vectors, k), scales,
                                     (double)(1 / sqrtl(of_b.values[k].value)),
                                     bj_column(*z, k - dropped));
    return BJ_OK;
}

/* Z'AZ, from an accurate A Z: the columns of Z are long, and their products cancel. */
static bj_status project(const bj_operand *operand, bj_matrix z, bj_team *team, bj_matrix *form)
{
    BJ_OWNED(bj_image) image = {0};
    BJ_OWNED(bj_matrix) y = {0};
    BJ_SCOPED bj_image_order *orders = bj_allocate(z.columns, sizeof *orders);
    BJ_NEED(orders);
    BJ_TRY(bj_matrix_make(z.rows, z.columns, &y));
    BJ_TRY(bj_matrix_make(z.columns, z.columns, form));
    for (size_t k = 0; k < z.columns; k++) {
        bj_wide length = bj_weighted_length(operand, z.rows, bj_column(z, k), y.data, team);
        orders[k] = (bj_image_order){length, .error = 0x1p-74 * length};
    }
    BJ_TRY(bj_image_update(&image, operand, z, (bj_matrix){0}, orders, y, team));
    BJ_TRY(bj_multiply_lower(y, image.high, *form, team));
    for (size_t c = 0; c < z.columns; c++)
        for (size_t r = c; r < z.columns; r++)
            *bj_at(*form, r, c) =
                bj_scaled(*bj_at(*form, r, c), image.columns[r].scale * image.columns[c].scale);
    bj_mirror_lower(*form, team);
    return bj_largest_entry(*form, team) <= DBL_MAX ? BJ_OK : BJ_OVERFLOW;
}

/* A partition loses the dropped rows at its end. */
static bj_status solve_reduced(bj_work *work, bj_matrix a, bj_matrix b, bj_spectrum *spectrum)
{
    const bj_task *task = work->task;
    bj_task reduced = *task;
    bj_options *options = &reduced.options;
    BJ_SCOPED size_t *partition = bj_allocate(options->partition_count, sizeof *partition);
    BJ_NEED(partition);
    if (options->partition) {
        size_t count = 0;
        for (size_t left = a.rows; left; left -= partition[count++])
            partition[count] = bj_min(left, options->partition[count]);
        options->partition = partition;
        options->partition_count = count;
    }
    bj_error cause = {0};
    if (bj_strategy_check(&options->strategy, bj_block_count(options, a.rows), &cause))
        return bj_fail(work->error, cause.status, "b_cutoff leaves order %zu, and then %.200s",
                       a.rows, cause.detail);
    options->vectors = options->vectors || options->certify;
    reduced.precision = 0;

    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_TRY(bj_pencil_make(a, b, work->team, &pencil));
    work->task = &reduced;
    bj_status status = bj_solve_with_definite(work, &pencil, BJ_B, spectrum);
    work->task = task;
    return status;
}

static bj_status map_back(const bj_work *work, const bj_pencil *pencil, bj_matrix z, bj_spectrum *s)
{
    BJ_OWNED(bj_matrix) y = s->vectors;
    BJ_TRY(bj_matrix_make(z.rows, z.columns, &s->vectors));
    BJ_TRY(bj_multiply_whole(z, BJ_AS_IS, y, 0, s->vectors, work->team));
    for (size_t k = 0; k < s->count; k++)
        s->values[k].column = (uint32_t)k;
    if (work->task->options.certify)
        BJ_TRY(bj_find_sensitivities(work, pencil, s->vectors, NULL, s));
    for (size_t k = 0; k < s->count; k++) {
        bj_scalar *x = bj_column(s->vectors, k);
        for (size_t r = 0; r < z.rows; r++)
            x[r] *= ldexp(1, pencil->exponents[r]);
        (void)bj_fix_phase(z.rows, x);
    }
    return BJ_OK;
}

static bj_status solve_within(bj_work *work, const bj_pencil *pencil, bj_matrix z,
                              bj_spectrum *spectrum)
{
    BJ_OWNED(bj_matrix) a = {0};
    BJ_OWNED(bj_matrix) b = {0};
    BJ_TRY(project(&pencil->a, z, work->team, &a));
    BJ_TRY(project(&pencil->b, z, work->team, &b));
    BJ_TRY(solve_reduced(work, a, b, spectrum));
    return spectrum->vectors.data ? map_back(work, pencil, z, spectrum) : BJ_OK;
}

static bj_status solve(bj_work *work)
{
    const bj_task *task = work->task;
    BJ_OWNED(bj_loaded) a = {0};
    BJ_OWNED(bj_loaded) b = {0};
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_matrix) z = {0};
    BJ_OWNED(bj_spectrum) spectrum = {0};
    BJ_TRY(bj_load_hermitian(work, BJ_A, &a));
    BJ_TRY(bj_load_hermitian(work, BJ_B, &b));
    bj_begin_stage(work, "cutoff");
    BJ_TRY(bj_pencil_make(a.view, b.view, work->team, &pencil));
    BJ_TRY(find_directions(work, &pencil, &z));
    size_t dropped = z.rows - z.columns;
    BJ_TRY(dropped ? solve_within(work, &pencil, z, &spectrum)
                   : bj_solve_definite_pair(work, &pencil, &spectrum));

    static const char *const equations[2][2] = {
        {"A x = lambda B x", "Z'AZ y = lambda Z'BZ y, x = Z y"},
        {"A x = i lambda B x", "Z'AZ y = i lambda Z'BZ y, x = Z y"},
    };
    bj_wording wording = bj_eigen_wording(task, equations[task->kind == BJ_SKEW][dropped > 0]);
    BJ_TRY(bj_report(work, &wording, &spectrum));
    bj_answer_add_number(work->answer, (bj_number){"dropped", true, (double)dropped});
    if (!dropped)
        return BJ_OK;
    return bj_answer_warn(
        work->answer,
        "b_cutoff dropped %zu of %zu directions. The values and any bounds are those "
        "of the reduced pair, not of the pair as given.",
        dropped, z.rows);
}

const bj_problem_kind bj_cutoff_kind = {check, memory, solve};
