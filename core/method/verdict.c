#include "method/verdict.h"

/* With the rounding to a double, that makes a bound of 2.3e-16. */
static const double value_accuracy = 0x1p-53;

/* For the sine of a vector, times its relative gap. A partial basis may have 8 times as much. */
static const double vector_accuracy = 0x1p-44;

static const double orthogonality = 0x1p-46;
static const double backward_accuracy = 0x1p-53; /* For each row, and 64 more. */

/* A cluster holds only values that are this close, and with `refine` only this close. */
static const double widest_cluster = 0x1p-40;
static const double widest_refined_cluster = 0x1p-256;

/* Relative to its reach squared, the rounding of its vector blurs a smaller value. */
static const double smallest_in_doubles = 0x1p-48;

bj_enclosure bj_enclose(const bj_pencil *pencil, const bj_column_facts *facts, bj_wide radius)
{
    bj_wide u = bj_value_of(facts->mix.u), v = bj_value_of(facts->mix.v), size = fabsl(u);
    bj_enclosure e = {u != 0 ? (0 - v) / u : INFINITY, .radius = radius};
    bj_wide reach = BJ_MARGIN * radius;
    e.holds_zero = !(fabsl(v) > reach * fabsl(pencil->q)) && pencil->q != 0;
    if (bj_is_reciprocal(pencil)) {
        e.holds_infinity = !(size > reach);
        e.radius = e.holds_infinity ? INFINITY : reach / (size * (size - reach));
    }
    e.radius += radius > 0 ? 0x1p-61 * fabsl(e.value) : 0;
    return e;
}

bj_status bj_verdict_make(const bj_pencil *pencil, bj_verdict *verdict)
{
    bool no_zeros = pencil->has_signature;
    *verdict = (bj_verdict){
        .zero = {.nullity = pencil->a.balance.zero_rows, .is_known = no_zeros},
        .infinity = {.nullity = bj_is_reciprocal(pencil) ? pencil->b.balance.zero_rows : 0,
                     .is_known = no_zeros || !bj_is_reciprocal(pencil)},
        .needs = bj_allocate(pencil->n, sizeof(bj_need)),
    };
    return verdict->needs ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_verdict_free(bj_verdict *verdict)
{
    bj_release(&verdict->needs);
}

void bj_count_candidates(const bj_pencil *pencil, const bj_measurement *measurement,
                         const bj_proof *proof, bj_verdict *verdict)
{
    verdict->zero.candidates = verdict->infinity.candidates = 0;
    for (const bj_group *group = proof->groups; group < proof->groups + proof->group_count; group++)
        for (size_t j = group->first; j < group->first + group->count; j++) {
            bj_enclosure e =
                bj_enclose(pencil, &measurement->facts[proof->order[j]], group->radius);
            verdict->zero.candidates += e.holds_zero;
            verdict->infinity.candidates += e.holds_infinity;
        }
}

typedef struct {
    const bj_pencil *pencil;
    const bj_basis *basis;
    const bj_measurement *measurement;
    const bj_proof *proof;
    const bj_verdict *verdict;
    bj_standard standard;
    bj_wide longest;           /* The greatest reach of a vector in C, */
    bj_wide heaviest;          /* and the greatest norm of its image. */
    const double *row_lengths; /* Of X. */
} judge;

/* No double could show more of it. */
static bool is_past_doubles(const bj_pencil *pencil, bj_enclosure e)
{
    bj_wide least = 0x1p-1076L, most = 0x1p1024L;
    if (pencil->a.table)
        return fabsl(e.value) + e.radius <= least * least;
    return fabsl(e.value) + e.radius <= least || fabsl(e.value) - e.radius >= most;
}

static bool has_refined_entries(const judge *j, const bj_group *group, size_t k)
{
    const bj_scalar *x = bj_column(j->basis->x, k);
    const bj_pencil *pencil = j->pencil;
    if (pencil->a.table)
        return group->sine <= 0x1p-103 &&
               (group->numerator_sine <= 0x1p-103 || group->numerator_sine == 1);
    /* Its length in B's inner product may cancel, and only digits give that exactly. */
    if (!bj_is_standard(pencil) && !bj_is_precise(j->basis, k))
        return false;
    double floor = 0x1p-103 * (double)j->measurement->facts[k].peak_of_x;
    for (size_t r = 0; r < pencil->n; r++) {
        double error = group->sine * j->row_lengths[r];
        if (!(error <= 0x1p-55 * bj_size(x[r]) || ldexp(error, pencil->exponents[r]) <= floor))
            return false;
    }
    return true;
}

static bool is_good_vector(const judge *j, const bj_group *group, size_t k)
{
    const bj_column_facts *facts = &j->measurement->facts[k];
    bj_wide reach = bj_wide_larger(1, bj_reach(&facts->mass, facts));
    bj_wide relative_gap = bj_wide_smaller(1, group->gap / bj_magnitude(facts));
    bool is_stable = (bj_is_standard(j->pencil) && !j->standard.window->count) ||
                     facts->residual.norm <= backward_accuracy * (double)(j->pencil->n + 64) *
                                                 bj_reach(&facts->residual, facts);
    bj_wide rounding = 4 * BJ_UNIT_ROUNDOFF * (j->longest * facts->mass.norm + reach * j->heaviest);
    /* If this vector is right, it is the other one that has to move. */
    bool is_orthogonal = facts->largest_skew <= orthogonality + rounding ||
                         (group->count == 1 && group->sine <= BJ_UNIT_ROUNDOFF);
    bj_wide allowed =
        bj_wide_smaller((j->standard.window->count ? 8 : 1) * vector_accuracy * reach, 0x1p-20) *
        (bj_wide)group->count;
    return group->sine < 1 && group->sine * relative_gap <= allowed && is_stable && is_orthogonal &&
           (!j->standard.refine || group->count > 1 || has_refined_entries(j, group, k));
}

static bool is_good_value(const judge *j, const bj_group *group, const bj_column_facts *facts,
                          bj_enclosure e)
{
    bj_wide size = bj_magnitude(facts), width = group->spread;
    if (j->standard.refine && group->count > 1)
        width = (width + group->radius) * (widest_cluster / widest_refined_cluster);
    return e.radius <= value_accuracy * fabsl(e.value) && isfinite(e.radius) &&
           width <= widest_cluster * size;
}

/* The value next to the wanted ones may turn out to lie in the interval. */
static bool is_in_margin(const bj_spectral_window *window, const bj_group *group)
{
    return group->first + group->count < window->margins[BJ_BELOW] ||
           (window->count && window->count - group->first < window->margins[BJ_ABOVE]);
}

static bj_need need_of(const judge *j, const bj_group *group)
{
    if (is_in_margin(j->standard.window, group) && isfinite(group->radius))
        return BJ_NEEDS_NOTHING;
    size_t zeros = 0, infinities = 0, good_values = 0, good_vectors = 0;
    bool is_blurred = false;
    for (size_t place = group->first; place < group->first + group->count; place++) {
        size_t k = j->proof->order[place];
        const bj_column_facts *facts = &j->measurement->facts[k];
        bj_enclosure e = bj_enclose(j->pencil, facts, group->radius);
        zeros += e.holds_zero && bj_is_settled(&j->verdict->zero);
        infinities += e.holds_infinity && bj_is_settled(&j->verdict->infinity);
        good_values += is_past_doubles(j->pencil, e) || is_good_value(j, group, facts, e);
        good_vectors += is_good_vector(j, group, k);
        is_blurred =
            is_blurred || bj_magnitude(facts) <
                              smallest_in_doubles * bj_square(bj_reach(&facts->residual, facts));
    }
    bool has_values = zeros == group->count || good_values == group->count;
    if (infinities == group->count || (has_values && good_vectors == group->count))
        return BJ_NEEDS_NOTHING;
    bool wants_digits = j->standard.is_impatient || (j->standard.refine && group->count == 1);
    return wants_digits || (is_blurred && !has_values) ? BJ_NEEDS_DIGITS : BJ_NEEDS_CORRECTION;
}

static void find_row_lengths(bj_matrix x, double *lengths)
{
    for (size_t c = 0; c < x.columns; c++)
        for (size_t r = 0; r < x.rows; r++)
            lengths[r] += bj_abs2(*bj_at(x, r, c));
    for (size_t r = 0; r < x.rows; r++)
        lengths[r] = sqrt(lengths[r]);
}

bj_status bj_judge(const bj_pencil *pencil, const bj_basis *basis,
                   const bj_measurement *measurement, const bj_proof *proof, bj_standard standard,
                   bj_verdict *verdict)
{
    BJ_SCOPED double *row_lengths = bj_allocate_zeros(pencil->n, sizeof *row_lengths);
    BJ_NEED(row_lengths);
    if (standard.refine)
        find_row_lengths(basis->x, row_lengths);
    judge j = {pencil, basis, measurement, proof, verdict, standard, 1, 1, row_lengths};
    for (const bj_column_facts *f = measurement->facts; f < measurement->facts + proof->n; f++) {
        j.longest = bj_wide_larger(bj_reach(&f->mass, f), j.longest);
        j.heaviest = bj_wide_larger(f->mass.norm, j.heaviest);
    }

    verdict->greatest_need = BJ_NEEDS_NOTHING;
    verdict->unresolved = 0;
    verdict->shortfall = 0;
    for (size_t g = 0; g < proof->group_count; g++) {
        const bj_group *group = &proof->groups[g];
        bj_need need = verdict->needs[g] = need_of(&j, group);
        verdict->greatest_need = need > verdict->greatest_need ? need : verdict->greatest_need;
        if (need == BJ_NEEDS_NOTHING)
            continue;
        bj_wide bounds = isfinite(group->radius) ? group->radius * group->sine : measurement->skew;
        verdict->unresolved += group->count;
        verdict->shortfall += (double)(group->count * log2l(bounds));
    }
    return BJ_OK;
}
