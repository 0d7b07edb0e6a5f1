#include "method/refinement.h"

#include "certify/measure.h"
#include "matrix/dense.h"
#include "method/precise_update.h"

static bj_status update_doubles(const bj_correction *c, bj_matrix change, bj_team *team,
                                const bj_basis *basis)
{
    for (size_t g = 0; g < c->proof->group_count; g++) {
        const bj_group *group = &c->proof->groups[g];
        bj_matrix x = bj_columns(basis->x, group->first, group->count);
        bj_matrix sum = bj_columns(change, group->first, group->count);
        if (bj_is_precise(basis, group->first))
            continue;
        if (c->turns[g].data)
            BJ_TRY(bj_multiply_whole(x, BJ_AS_IS, c->turns[g], 1, sum, team));
        else
            bj_add(x.rows * x.columns, x.data, sum.data);
        bj_copy(sum, x);
    }
    return BJ_OK;
}

bj_status bj_refine(const bj_pencil *pencil, bj_measurement *measurement, const bj_proof *proof,
                    const bj_verdict *verdict, size_t allowance, bj_team *team, bj_basis *basis)
{
    BJ_OWNED(bj_correction) correction = {0};
    BJ_OWNED(bj_digits) exact = {0};
    BJ_TRY(bj_basis_permute(basis, proof->order));
    BJ_TRY(bj_measurement_permute(measurement, proof->order, team));
    BJ_TRY(bj_correction_make(basis, measurement, proof, verdict, team, &correction));
    BJ_TRY(bj_promote(pencil, measurement, verdict, &correction, allowance, basis));
    BJ_TRY(bj_take_exact_part(basis, measurement, &correction, &exact));

    bj_matrix change = bj_packed(measurement->g.data, basis->x.rows, basis->x.columns);
    BJ_TRY(bj_multiply_whole(basis->x, BJ_AS_IS, correction.e, 0, change, team));
    if (!isfinite(bj_sum_of_parts(change.rows * change.columns, change.data)))
        return BJ_NUMERICAL_FAILURE;
    if (basis->precise.columns)
        BJ_TRY(bj_update_precisely(&exact, change, correction.exponents, allowance, team, basis));
    return update_doubles(&correction, change, team, basis);
}

size_t bj_refinement_memory(size_t n, const bj_team *team)
{
    return 3 * bj_matrix_memory(n, n) + bj_correction_memory(n, team);
}
