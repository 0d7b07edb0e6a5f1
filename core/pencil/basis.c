#include "pencil/basis.h"

#include <string.h>

#include "matrix/dense.h"
#include "support/sort.h"

bj_status bj_basis_make(size_t n, bj_basis *basis)
{
    *basis = (bj_basis){n, .values = bj_allocate_zeros(n, sizeof(bj_wide)),
                        .slots = bj_allocate(n, sizeof(uint32_t))};
    BJ_NEED(basis->values && basis->slots);
    bj_basis_forget_digits(basis);
    return bj_positions_make(n, &basis->positions);
}

size_t bj_basis_memory(size_t n)
{
    return bj_matrix_memory(n, n) + bj_positions_memory(n);
}

void bj_basis_free(bj_basis *basis)
{
    bj_matrix_free(&basis->x);
    bj_release(&basis->values);
    bj_positions_free(&basis->positions);
    bj_digits_free(&basis->precise);
    bj_release(&basis->slots);
}

bj_status bj_basis_allocate_vectors(bj_basis *basis)
{
    return basis->x.data ? BJ_OK : bj_matrix_make(basis->n, basis->n, &basis->x);
}

bj_status bj_basis_permute(bj_basis *basis, const uint32_t *sources)
{
    size_t n = basis->n;
    BJ_TRY(bj_permute(n, sizeof *basis->values, sources, basis->values));
    BJ_TRY(bj_permute(n, sizeof *basis->slots, sources, basis->slots));
    BJ_TRY(bj_permute(n, sizeof(mpfr_t), sources, basis->positions.at));
    return basis->x.data ? bj_gather_columns(sources, basis->x) : BJ_OK;
}

bj_status bj_basis_settle(bj_basis *basis)
{
    size_t n = basis->n;
    BJ_SCOPED bj_wide *sizes = bj_allocate(n, sizeof *sizes);
    BJ_SCOPED uint32_t *order = bj_allocate(n, sizeof *order);
    BJ_NEED(sizes && order);
    for (size_t k = 0; k < n; k++) {
        if (!isfinite(basis->values[k]))
            return BJ_NUMERICAL_FAILURE;
        sizes[k] = fabsl(basis->values[k]);
        bj_position_set(basis->positions.at + k, basis->values[k]);
        basis->values[k] = bj_position_value(basis->positions.at + k);
    }
    bj_sort_by_key(n, sizes, order);
    return bj_basis_permute(basis, order);
}

void bj_basis_forget_digits(bj_basis *basis)
{
    bj_digits_free(&basis->precise);
    memset(basis->slots, 0xff, basis->n * sizeof *basis->slots);
    basis->needs_exact_forms = false;
}
