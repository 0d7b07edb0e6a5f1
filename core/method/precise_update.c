#include "method/precise_update.h"

#include <limits.h>
#include <string.h>

#include "matrix/dense.h"

enum {
    GAIN = 60, /* The bits that a correction can add. */
    FEWEST_PLANES = 5,
    TALLEST_BAND = 64,
    FEW_COLUMNS = 64, /* Among so few, every share may as well be exact. */
};

/* Relative to a vector's reach squared, its rounding weighs as much as a gap of 2^-106. */
static const double smallest_plain_gap = 0x1p-44;

static int place_above(bj_wide size)
{
    return bj_place_of(size > 0 ? ilogbl(size) + 3 : 0);
}

static int top_after(const bj_basis *basis, const bj_correction *c)
{
    bj_wide largest = 0;
    for (size_t g = 0; g < c->proof->group_count; g++) {
        const bj_group *group = &c->proof->groups[g];
        if (!c->is_precise[group->first])
            continue;
        bj_wide growth =
            c->turns[g].data ? 2 * bj_largest_entry(c->turns[g], NULL) * (bj_wide)group->count : 1;
        bj_wide size = bj_largest_entry(bj_columns(basis->x, group->first, group->count), NULL);
        largest = bj_wide_larger(largest, (size + 1) * bj_wide_larger(growth, 1));
    }
    return place_above(largest);
}

static int lowest_so_far(const bj_basis *basis)
{
    return basis->precise.columns ? bj_lowest_place(&basis->precise) : 1 - FEWEST_PLANES;
}

/* Cutting a vector off there must add far less to its residual than the correction will leave. The
 * weighted norm can hide what the heaviest rows need, so each round adds some planes anyway. */
static int lowest_needed(const bj_pencil *pencil, const bj_basis *basis, const bj_measurement *m,
                         const bj_verdict *verdict, const bj_proof *proof)
{
    int before = lowest_so_far(basis), lowest = before - (basis->precise.columns ? 3 : 0);
    for (size_t g = 0; g < proof->group_count; g++)
        for (size_t c = 0; verdict->needs[g] && c < proof->groups[g].count; c++) {
            const bj_mixed_column *r = &m->facts[proof->groups[g].first + c].residual;
            bj_wide resolution = r->norm / (bj_largest_omega(pencil, r) * sqrtl(pencil->n));
            int place = isnormal(resolution) ? bj_place_of(ilogbl(resolution) - GAIN) : before - 3;
            lowest = place < lowest ? place : lowest;
        }
    return lowest;
}

static bj_status copy_column(const bj_basis *basis, size_t k, const bj_digits *to)
{
    BJ_OWNED(bj_digits) from = {0};
    if (bj_is_precise(basis, k))
        from = bj_digits_window(&basis->precise, 0, basis->slots[k], to->rows, 1);
    else
        BJ_TRY(bj_digits_from(bj_columns(basis->x, k, 1), NULL, NULL, &from));
    return bj_digits_copy(&from, to) ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

/* The old digits and the new are there at once, and later the new and the exact part. `chosen` is
 * NULL for all columns. */
static bj_status promote(const bool *chosen, int top, int lowest, size_t allowance, bj_basis *basis)
{
    size_t n = basis->x.rows, count = 0;
    for (size_t k = 0; k < basis->n; k++)
        count += !chosen || chosen[k];
    if (!count)
        return BJ_OK;
    size_t most = bj_min(BJ_MAX_PLANES, allowance * 2 / 5 / bj_plane_bytes(n, count));
    size_t planes = bj_min((size_t)(top - lowest) + 1, most);
    if (planes < FEWEST_PLANES || (planes == most && planes + 1 < basis->precise.planes))
        return BJ_TOO_LARGE;

    BJ_OWNED(bj_digits) digits = {0};
    BJ_TRY(bj_digits_make(n, count, top, planes, &digits));
    for (size_t k = 0, slot = 0; k < basis->n; k++)
        if (!chosen || chosen[k]) {
            bj_digits column = bj_digits_window(&digits, 0, slot++, n, 1);
            BJ_TRY(copy_column(basis, k, &column));
        }
    for (uint32_t k = 0, slot = 0; k < basis->n; k++)
        basis->slots[k] = !chosen || chosen[k] ? slot++ : BJ_NO_SLOT;
    bj_digits old = basis->precise;
    basis->precise = digits;
    digits = old;
    return BJ_OK;
}

bj_status bj_promote(const bj_pencil *pencil, const bj_measurement *measurement,
                     const bj_verdict *verdict, const bj_correction *correction, size_t allowance,
                     bj_basis *basis)
{
    return promote(correction->is_precise, top_after(basis, correction),
                   lowest_needed(pencil, basis, measurement, verdict, correction->proof), allowance,
                   basis);
}

bj_status bj_promote_all(size_t allowance, bj_basis *basis)
{
    double largest = bj_largest_entry(basis->x, NULL);
    if (!isfinite(bj_sum_of_parts(basis->x.rows * basis->n, basis->x.data)))
        return BJ_NUMERICAL_FAILURE;
    return promote(NULL, place_above(largest + 1), lowest_so_far(basis), allowance, basis);
}

/* The rounding of x_i adds to the residual of x_k in proportion to both of their reaches. */
static bool needs_exact_share(const bj_basis *basis, const bj_measurement *m, size_t i, size_t k,
                              bj_wide gap)
{
    const bj_mixed_column *r = &m->facts[k].residual;
    bj_wide reach = bj_reach(r, &m->facts[i]), own = bj_reach(r, &m->facts[k]);
    return bj_is_precise(basis, i) &&
           (basis->precise.columns <= FEW_COLUMNS ||
            gap <= smallest_plain_gap * reach * bj_wide_larger(reach, own));
}

/* Moves the exact shares of column k to `shares`, if that is set. Returns whether it has any. */
static bool take_shares(const bj_basis *basis, const bj_measurement *m, const bj_correction *c,
                        const bj_group *group, size_t k, bj_scalar *shares)
{
    bool any = false;
    for (int up = 0; up < 2; up++) {
        bj_wide distance = 0;
        for (size_t i = up ? group->first + group->count - 1 : group->first;
             up ? ++i < m->n : i-- > 0;) {
            distance += c->proof->steps[up ? i - 1 : i];
            if (!needs_exact_share(basis, m, i, k, distance))
                continue;
            if (!shares)
                return true;
            any = true;
            shares[basis->slots[i]] = *bj_at(c->e, i, k);
            *bj_at(c->e, i, k) = 0;
        }
    }
    return any;
}

static bj_status write_exact_column(const bj_basis *basis, const bj_measurement *m,
                                    const bj_correction *c, size_t g, size_t k, bj_matrix scratch,
                                    const bj_digits *exact)
{
    const bj_group *group = &c->proof->groups[g];
    bj_set_zero(scratch);
    *bj_at(scratch, basis->slots[k], 0) = 1;
    if (c->turns[g].data)
        bj_copy(bj_columns(c->turns[g], k - group->first, 1),
                bj_window(scratch, basis->slots[group->first], 0, group->count, 1));
    (void)take_shares(basis, m, c, group, k, bj_column(scratch, 1));

    BJ_OWNED(bj_digits) turn = {0};
    BJ_OWNED(bj_digits) sum = {0};
    BJ_TRY(bj_digits_from(bj_columns(scratch, 0, 1), NULL, NULL, &turn));
    BJ_TRY(bj_digits_from(bj_columns(scratch, 1, 1), NULL, &c->exponents[k], &sum));
    BJ_TRY(bj_digits_add(&turn, &sum));
    bj_digits column = bj_digits_window(exact, 0, basis->slots[k], exact->rows, 1);
    return bj_digits_copy(&sum, &column) ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

bj_status bj_take_exact_part(const bj_basis *basis, const bj_measurement *measurement,
                             const bj_correction *correction, bj_digits *exact)
{
    const bj_proof *proof = correction->proof;
    size_t count = basis->precise.columns;
    bool is_identity = true;
    double largest = 1;
    for (size_t g = 0; g < proof->group_count; g++) {
        size_t first = proof->groups[g].first;
        if (!bj_is_precise(basis, first))
            continue;
        is_identity = is_identity && !correction->turns[g].data &&
                      !take_shares(basis, measurement, correction, &proof->groups[g], first, NULL);
        largest = bj_larger(largest, bj_largest_entry(correction->turns[g], NULL));
    }
    if (is_identity)
        return BJ_OK;
    BJ_OWNED(bj_matrix) scratch = {0};
    BJ_TRY(bj_matrix_make(count, 2, &scratch));
    BJ_TRY(bj_digits_make(count, count, place_above(largest), basis->precise.planes, exact));
    for (size_t g = 0; g < proof->group_count; g++)
        for (size_t c = 0, k = proof->groups[g].first; c < proof->groups[g].count; c++, k++)
            if (bj_is_precise(basis, k))
                BJ_TRY(write_exact_column(basis, measurement, correction, g, k, scratch, exact));
    bj_digits_trim(exact);
    return BJ_OK;
}

static bj_status add_change(const bj_digits *start, bj_matrix change, const int *exponent,
                            const bj_digits *column, bj_scalar *rounded)
{
    bj_wide parts[TALLEST_BAND * BJ_PARTS];
    BJ_OWNED(bj_digits) sum = {0};
    BJ_TRY(bj_digits_from(change, NULL, exponent, &sum));
    BJ_TRY(bj_digits_add(start, &sum));
    if (!bj_digits_copy(&sum, column))
        return BJ_NUMERICAL_FAILURE;
    bj_digits_read(column, 0, parts);
    for (size_t k = 0; k < change.rows * BJ_PARTS; k++)
        ((double *)rounded)[k] = (double)parts[k];
    return BJ_OK;
}

static bj_status update_band(const bj_digits *exact, bj_matrix change, const int *exponents,
                             size_t first, size_t count, const bj_basis *basis)
{
    bj_digits band = bj_digits_window(&basis->precise, first, 0, count, basis->precise.columns);
    BJ_OWNED(bj_digits) product = {0};
    if (exact->planes)
        BJ_TRY(bj_digits_multiply(&band, BJ_AS_IS, exact, bj_lowest_place(&band) - 2, &product));
    for (size_t k = 0; k < basis->n; k++) {
        if (!bj_is_precise(basis, k))
            continue;
        bj_digits column = bj_digits_window(&band, 0, basis->slots[k], count, 1);
        bj_digits start =
            exact->planes ? bj_digits_window(&product, 0, basis->slots[k], count, 1) : column;
        BJ_TRY(add_change(&start, bj_window(change, first, k, count, 1), &exponents[k], &column,
                          bj_at(basis->x, first, k)));
    }
    return BJ_OK;
}

bj_status bj_update_precisely(const bj_digits *exact, bj_matrix change, const int *exponents,
                              size_t allowance, bj_team *team, bj_basis *basis)
{
    size_t n = basis->x.rows, count = basis->precise.columns, planes = basis->precise.planes;
    bj_free_spare_memory();
    size_t held = bj_digits_bytes(&basis->precise) + bj_digits_bytes(exact);
    size_t height = bj_min(TALLEST_BAND, n), room = 0;
    for (;; height /= 2) {
        size_t each = bj_plane_bytes(height, 16 * BJ_MAX_PLANES);
        if (exact->planes)
            each += bj_digits_product_memory(height, count, count, planes, exact->planes);
        room = allowance > held ? (allowance - held) / each : 0;
        if (room >= bj_min((size_t)team->threads, 2) || height == 1)
            break;
    }
    if (!room)
        return BJ_TOO_LARGE;
    bj_status worst = BJ_OK;
#pragma omp parallel for num_threads((int)bj_min((size_t)team->threads, room)) schedule(dynamic)   \
    reduction(max                                                                                  \
              : worst)
    for (size_t first = 0; first < n; first += height)
        if (!worst && !bj_team_cancelled(team))
            worst = update_band(exact, change, exponents, first, bj_min(height, n - first), basis);
    BJ_TRY(worst);
    return bj_team_status(team);
}
