#include "problem/input.h"

#include <stdio.h>

enum {
    BAND = 16
};

static const bj_input *input_of(const bj_task *task, bj_role role)
{
    return role == BJ_B ? &task->b : &task->a;
}

static bool is_skew(const bj_task *task, bj_role role)
{
    return role == BJ_A && task->kind == BJ_SKEW;
}

static bool needs_copy(const bj_task *task, bj_role role)
{
    const bj_input *input = input_of(task, role);
    return input->given && BJ_PARTS == 2 &&
           (input->field == BJ_REAL || input->layout != task->a.layout || is_skew(task, role));
}

static bj_scalar entry_of(const bj_input *input, size_t r, size_t c)
{
    size_t k = input->layout == BJ_BY_ROWS ? r * input->stride + c : c * input->stride + r;
    return input->field == BJ_REAL ? input->entries[k]
                                   : bj_scalar_of(input->entries[2 * k], input->entries[2 * k + 1]);
}

static bj_status load(const bj_work *work, bj_role role, bj_loaded *loaded)
{
    const bj_input *input = input_of(work->task, role);
    bool by_rows = work->task->a.layout == BJ_BY_ROWS;
    size_t rows = by_rows ? input->columns : input->rows,
           columns = input->rows + input->columns - rows;
    if (!input->entries)
        return bj_fail(work->error, BJ_INVALID_ARGUMENT, "%s is missing", role == BJ_B ? "B" : "A");
    loaded->view = (bj_matrix){(bj_scalar *)input->entries, rows, columns, input->stride};
    if (!needs_copy(work->task, role))
        return BJ_OK;
    BJ_TRY(bj_matrix_make(rows, columns, &loaded->copy));
    loaded->view = loaded->copy;
#pragma omp parallel for num_threads(work->team->threads)
    for (size_t c = 0; c < columns; c++)
        for (size_t r = 0; r < rows; r++) {
            bj_scalar x = by_rows ? entry_of(input, c, r) : entry_of(input, r, c);
            *bj_at(loaded->copy, r, c) =
                is_skew(work->task, role) ? bj_scalar_of(bj_imaginary(x), -bj_real(x)) : x;
        }
    return BJ_OK;
}

typedef struct {
    char text[56];
} numeral;

static numeral spell(const bj_input *input, size_t r, size_t c)
{
    numeral n;
    bj_scalar x = entry_of(input, r, c);
    if (input->field == BJ_REAL)
        (void)snprintf(n.text, sizeof n.text, "%.17g", bj_real(x));
    else
        (void)snprintf(n.text, sizeof n.text, "%.17g%+.17gi", bj_real(x), bj_imaginary(x));
    return n;
}

static bj_status name_infinite_entry(const bj_work *work, bj_role role)
{
    const bj_input *input = input_of(work->task, role);
    for (size_t r = 0; r < input->rows; r++)
        for (size_t c = 0; c < input->columns; c++)
            if (!bj_is_finite(entry_of(input, r, c)))
                return bj_fail(work->error, BJ_NOT_FINITE, "entry (%zu, %zu) of %s is %s", r + 1,
                               c + 1, role == BJ_B ? "B" : "A", spell(input, r, c).text);
    return BJ_OK;
}

static bj_status name_unmirrored_entry(const bj_work *work, bj_role role)
{
    const bj_input *input = input_of(work->task, role);
    double sign = is_skew(work->task, role) ? -1 : 1;
    const char *wanted = sign < 0 ? "skew-symmetric"
                         : input->field == BJ_REAL
                             ? "symmetric"
                             : "Hermitian, with conjugates across the diagonal";
    size_t n = input->rows, k = 0;
    while (k + 1 < n * n &&
           entry_of(input, k / n, k % n) == sign * bj_conj(entry_of(input, k % n, k / n)))
        k++;
    size_t r = k / n, c = k % n;
    if (r == c)
        return bj_fail(work->error, BJ_NOT_SYMMETRIC, "%s is not %s: entry (%zu, %zu) is %s",
                       role == BJ_B ? "B" : "A", wanted, r + 1, c + 1, spell(input, r, c).text);
    return bj_fail(work->error, BJ_NOT_SYMMETRIC,
                   "%s is not %s: entry (%zu, %zu) is %s, and (%zu, %zu) is %s",
                   role == BJ_B ? "B" : "A", wanted, r + 1, c + 1, spell(input, r, c).text, c + 1,
                   r + 1, spell(input, c, r).text);
}

/* Infinity less itself is not zero either. */
static inline bool is_finite_and_mirrored(bj_scalar x, bj_scalar mirror)
{
    return x - bj_conj(mirror) == 0;
}

bj_status bj_load_hermitian(const bj_work *work, bj_role role, bj_loaded *loaded)
{
    BJ_TRY(load(work, role, loaded));
    bj_matrix a = loaded->view;
    size_t faults = 0;
#pragma omp parallel for num_threads(work->team->threads) schedule(static, 1) reduction(+ : faults)
    for (size_t first = 0; first < a.rows; first += BAND)
        for (size_t c = first; c < a.rows; c++)
            for (size_t r = first; r < bj_min(first + BAND, a.rows); r++)
                faults += !is_finite_and_mirrored(*bj_at(a, r, c), *bj_at(a, c, r));
    if (!faults)
        return BJ_OK;
    BJ_TRY(name_infinite_entry(work, role));
    return name_unmirrored_entry(work, role);
}

bj_status bj_load_finite(const bj_work *work, bj_loaded *loaded)
{
    BJ_TRY(load(work, BJ_A, loaded));
    bj_matrix a = loaded->view;
    size_t faults = 0;
#pragma omp parallel for num_threads(work->team->threads) reduction(+ : faults)
    for (size_t c = 0; c < a.columns; c++)
        for (size_t r = 0; r < a.rows; r++)
            faults += !bj_is_finite(*bj_at(a, r, c));
    return faults ? name_infinite_entry(work, BJ_A) : BJ_OK;
}

size_t bj_loading_memory(const bj_task *task)
{
    size_t copies = (size_t)needs_copy(task, BJ_A) + needs_copy(task, BJ_B);
    return copies * bj_matrix_memory(task->a.rows, task->a.columns);
}

void bj_loaded_free(bj_loaded *loaded)
{
    bj_matrix_free(&loaded->copy);
}

bj_status bj_check_square(const bj_task *task, bj_error *error)
{
    const bj_input *a = &task->a, *b = &task->b;
    if (a->rows != a->columns)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "the matrix is %zu by %zu, and only a square one has eigenvalues; for its "
                       "singular values, ask for svd",
                       a->rows, a->columns);
    if (b->given && (b->rows != a->rows || b->columns != a->rows))
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "A has order %zu, but B is %zu by %zu; both must come from the same model",
                       a->rows, b->rows, b->columns);
    return BJ_OK;
}
