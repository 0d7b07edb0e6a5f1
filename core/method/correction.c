#include "method/correction.h"

#include "basis/eigenbasis.h"
#include "method/jacobi.h"
#include "method/projection.h"
#include "support/sort.h"

/* Sweeps keep more of a group's grading, but a larger one would take too long. */
enum {
    LARGEST_SWEPT_GROUP = 128
};

static bj_status diagonalize(bj_projection *p, bj_matrix *vectors, bj_wide *values, bj_team *team)
{
    size_t n = p->matrix.rows;
    if (n <= LARGEST_SWEPT_GROUP) {
        BJ_OWNED(bj_course) course = {0};
        BJ_TRY(bj_course_start_silent(n, &course));
        return bj_jacobi(&course, p->matrix, p->scale, NULL, true, vectors, values, team);
    }
    BJ_TRY(bj_matrix_make(n, n, vectors));
    BJ_TRY(bj_eigenbasis(p->matrix, values, *vectors, team));
    for (size_t k = 0; k < n; k++)
        values[k] /= p->scale;
    return BJ_OK;
}

/* The centre is the position that is nearest to zero, since that keeps any grading. */
static void list_by_distance(const bj_basis *basis, const bj_group *group, mpfr_ptr centre,
                             uint32_t *columns, bj_wide *offsets)
{
    mpfr_srcptr at = basis->positions.at + group->first, nearest = at;
    for (size_t c = 0; c < group->count; c++)
        nearest = mpfr_cmpabs(at + c, nearest) < 0 ? at + c : nearest;
    mpfr_set(centre, nearest, MPFR_RNDN);
    for (size_t c = 0; c < group->count; c++)
        offsets[c] = fabsl(bj_position_difference(at + c, centre));
    bj_sort_by_key(group->count, offsets, columns);
    for (size_t c = 0; c < group->count; c++)
        offsets[c] = bj_position_difference(at + columns[c], centre);
}

static bj_status solve_group(bj_basis *basis, const bj_measurement *m, const bj_group *group,
                             bj_team *whole_team, bj_matrix *turn)
{
    size_t count = group->count;
    bj_team alone = bj_team_under(whole_team, 1), *team = count < 64 ? &alone : whole_team;
    MPFR_DECL_INIT(centre, BJ_POSITION_BITS);
    BJ_SCOPED uint32_t *members = bj_allocate(2 * count, sizeof *members);
    BJ_SCOPED bj_wide *offsets = bj_allocate(count, sizeof *offsets);
    BJ_OWNED(bj_projection) projection = {0};
    BJ_NEED(members && offsets);
    list_by_distance(basis, group, centre, members, offsets);
    uint32_t *columns = members + count;
    for (size_t c = 0; c < count; c++)
        columns[c] = (uint32_t)group->first + members[c];
    BJ_TRY(bj_project(m, count, columns, offsets, team, &projection));
    BJ_TRY(diagonalize(&projection, turn, offsets, team));

    BJ_TRY(bj_divide(BJ_LEFT, projection.factor.g, BJ_ADJOINT, *turn, team));
    for (size_t c = 0; c < count; c++) {
        mpfr_ptr position = basis->positions.at + group->first + c;
        if (!isfinite(offsets[c]))
            return BJ_NUMERICAL_FAILURE;
        mpfr_set(position, centre, MPFR_RNDN);
        bj_position_move(position, offsets[c]);
        team->kernels->rescale(count, bj_column(*turn, c), projection.d, 1, bj_column(*turn, c));
    }
    return bj_scatter_rows(members, *turn, team);
}

/* What F_ik / (theta_i - theta_k) is for a vector i outside the group of k: minus the share of x_i
 * in x_k. The column is visited twice, to find its largest entry and to write it. */
static bj_wide visit_column(const bj_measurement *m, const bj_proof *proof, const bj_group *group,
                            size_t k, bj_wide factor)
{
    const bj_column_facts *facts = &m->facts[k];
    bj_wide largest = 0;
    for (int up = 0; up < 2; up++) {
        bj_wide distance = 0;
        for (size_t i = k; up ? ++i < m->n : i-- > 0;) {
            distance += up ? proof->steps[i - 1] : -proof->steps[i];
            if (i - group->first < group->count)
                continue;
            bj_scalar *entry = bj_at(m->f, i, k), skew = *entry == 0 ? 0 : *bj_at(m->g, i, k);
            bj_wide of_f = facts->residual.scale / distance, of_g = facts->shift / distance;
            largest = bj_wide_larger(largest,
                                     fabsl(of_f) * bj_size(*entry) + fabsl(of_g) * bj_size(skew));
            if (factor != 0)
                *entry = bj_scaled(skew, factor * of_g) - bj_scaled(*entry, factor * of_f);
        }
    }
    return largest;
}

/* An entry that is lost in its own error would only add noise. Over a tiny gap it could also dwarf
 * the true shares so far that no double holds both. */
static void drop_noise(const bj_basis *basis, const bj_measurement *m, const bj_group *group)
{
    for (size_t k = group->first; m->f_errors.data && k < group->first + group->count; k++)
        for (size_t i = 0; bj_is_precise(basis, k) && i < m->n; i++)
            if (2 * bj_size(*bj_at(m->f, i, k)) < bj_real(*bj_at(m->f_errors, i, basis->slots[k])))
                *bj_at(m->f, i, k) = 0;
}

static void find_shares(const bj_measurement *m, const bj_group *group, bj_correction *c)
{
    size_t end = group->first + group->count;
    bj_wide largest = 0;
    for (size_t k = group->first; k < end && c->is_precise[k]; k++)
        largest = bj_wide_larger(largest, visit_column(m, c->proof, group, k, 0));
    int exponent = largest > 0 ? ilogbl(largest) - 400 : 0;
    for (size_t k = group->first; k < end; k++) {
        c->exponents[k] = exponent;
        (void)visit_column(m, c->proof, group, k, ldexpl(1, -exponent));
    }
    bj_set_zero(bj_window(c->e, group->first, group->first, group->count, group->count));
}

/* The errors in F, over a small gap, would leave two vectors in doubles less than orthogonal. So G
 * decides the symmetric part of their shares. */
static void keep_orthogonal(const bj_measurement *m, const bj_group *group, bj_correction *c)
{
    size_t end = group->first + group->count;
    for (size_t k = group->first; k < end && !c->is_precise[k]; k++) {
        bj_wide room = bj_magnitude(&m->facts[k]) / 16;
        for (size_t i = end; i < m->n && (room -= c->proof->steps[i - 1]) > 0; i++) {
            if (c->is_precise[i])
                continue;
            bj_scalar defect =
                (*bj_at(m->g, i, k) + *bj_at(c->e, i, k) + bj_conj(*bj_at(c->e, k, i))) / 2;
            *bj_at(c->e, i, k) -= defect;
            *bj_at(c->e, k, i) -= bj_conj(defect);
        }
    }
}

static bool needs_turn(const bj_measurement *m, const bj_group *group, bj_need need)
{
    if (group->count == 1)
        return !(fabsl(m->facts[group->first].g_diagonal - 1) <= 0x1p-44);
    return need != BJ_NEEDS_NOTHING;
}

static void choose_precise(const bj_basis *basis, const bj_group *group, bj_need need,
                           bool *is_precise)
{
    bool any = need == BJ_NEEDS_DIGITS || basis->needs_exact_forms;
    for (size_t k = group->first; k < group->first + group->count; k++)
        any = any || bj_is_precise(basis, k);
    for (size_t k = group->first; k < group->first + group->count; k++)
        is_precise[k] = any;
}

/* G has served by now, and is the scratch. */
static bj_status turn_shares(const bj_measurement *m, bj_correction *c, bj_team *team)
{
    for (size_t g = 0; g < c->proof->group_count; g++) {
        const bj_group *group = &c->proof->groups[g];
        bj_matrix shares = bj_columns(c->e, group->first, group->count);
        bj_matrix old = bj_columns(m->g, 0, group->count);
        if (!c->turns[g].data)
            continue;
        bj_copy(shares, old);
        BJ_TRY(bj_multiply_whole(old, BJ_AS_IS, c->turns[g], 0, shares, team));
    }
    return BJ_OK;
}

bj_status bj_correction_make(bj_basis *basis, bj_measurement *measurement, const bj_proof *proof,
                             const bj_verdict *verdict, bj_team *team, bj_correction *correction)
{
    size_t n = proof->n, groups = proof->group_count;
    bj_correction *c = correction;
    *c = (bj_correction){proof, bj_allocate_zeros(groups, sizeof(bj_matrix)), measurement->f,
                         bj_allocate(n, sizeof(int)), bj_allocate(n, sizeof(bool))};
    BJ_NEED(c->turns && c->exponents && c->is_precise);
    for (size_t g = 0; g < groups; g++) {
        choose_precise(basis, &proof->groups[g], verdict->needs[g], c->is_precise);
        if (needs_turn(measurement, &proof->groups[g], verdict->needs[g]))
            BJ_TRY(solve_group(basis, measurement, &proof->groups[g], team, &c->turns[g]));
    }
#pragma omp parallel for num_threads(team->threads) schedule(dynamic, 8)
    for (size_t g = 0; g < groups; g++) {
        drop_noise(basis, measurement, &proof->groups[g]);
        find_shares(measurement, &proof->groups[g], c);
    }
    bj_matrix_free(&measurement->f_errors);
    for (size_t g = 0; g < groups; g++)
        keep_orthogonal(measurement, &proof->groups[g], c);
    return turn_shares(measurement, c, team);
}

size_t bj_correction_memory(size_t n, const bj_team *team)
{
    bj_options defaults = bj_default_options();
    size_t swept = bj_jacobi_memory(&defaults, bj_min(n, LARGEST_SWEPT_GROUP), team);
    size_t solving = n > LARGEST_SWEPT_GROUP ? bj_max(swept, bj_eigenbasis_memory(n, team)) : swept;
    return bj_matrix_memory(n, n) + bj_projection_memory(n) + solving;
}

void bj_correction_free(bj_correction *correction)
{
    for (size_t g = 0; correction->turns && g < correction->proof->group_count; g++)
        bj_matrix_free(&correction->turns[g]);
    bj_release(&correction->turns);
    bj_release(&correction->exponents);
    bj_release(&correction->is_precise);
}
