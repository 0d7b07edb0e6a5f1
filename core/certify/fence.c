#include "certify/fence.h"

#include "certify/measure.h"
#include "certify/member.h"
#include "matrix/product.h"

/* A fence stands so far along the gap from the window to the next value. */
static const double share_of_gap = 0.75;

typedef struct {
    const bj_pencil *pencil;
    const bj_basis *basis;
    const bj_spectral_window *window;
    bj_team *team;
    const bj_column_facts *facts;
    bj_residuals columns;
    bj_wide edges[2]; /* The window's outermost positions. */
    bj_fences *fences;
} fencing;

static double outwards(bj_flank flank)
{
    return flank == BJ_ABOVE ? 1 : -1;
}

/* N - sigma C for a fence at sigma, which `sign` 1 makes positive beyond the fence. */
static bj_status make_member(const fencing *f, bj_flank flank, double sign, bj_member *member)
{
    MPFR_DECL_INIT(sigma, 128);
    bj_wide edge = f->edges[flank];
    bj_position_set(sigma, edge + share_of_gap * (f->window->next[flank] - edge));
    f->fences->at[flank] = bj_position_value(sigma);
    return bj_member_make(f->pencil, bj_mix_at(f->pencil, sigma), sign * outwards(flank), f->team,
                          member);
}

/* With `couplings`, also bounds the residuals in the norm of its inverse. */
static bj_status prove_metric(const fencing *f, bj_wide *couplings)
{
    if (bj_is_standard(f->pencil)) {
        for (size_t k = 0; couplings && k < f->basis->n; k++) {
            const bj_mixed_column *r = &f->facts[k].residual;
            couplings[k] =
                BJ_MARGIN * bj_square((r->norm + r->error) * bj_largest_omega(f->pencil, r) +
                                      r->floor * (bj_wide)(f->pencil->n * BJ_PARTS));
        }
        return BJ_OK;
    }
    BJ_OWNED(bj_member) c = {0};
    BJ_TRY(bj_member_make(f->pencil, bj_mix_at(f->pencil, NULL), 1, f->team, &c));
    BJ_TRY(bj_member_prove_definite(&c, f->team));
    return couplings ? bj_member_bound_forms(&c, f->columns.residuals, f->facts, f->team, couplings)
                     : BJ_OK;
}

static bj_status prove_masses(const fencing *f)
{
    const bj_operand *b = &f->pencil->b;
    if (!bj_is_reciprocal(f->pencil))
        return BJ_OK;
    BJ_OWNED(bj_member) member = {0};
    BJ_TRY(bj_member_make(f->pencil, (bj_mix){.v = {{0.5, 0}, 2}}, 1, f->team, &member));
    size_t massless = 0;
    for (size_t k = 0; k < f->pencil->n; k++)
        if (*bj_at(b->matrix, k, k) == 0) {
            *bj_at(member.factor.g, k, k) = 1;
            massless++;
        }
    return massless == b->balance.zero_rows ? bj_member_prove_definite(&member, f->team)
                                            : BJ_NOT_POSITIVE_DEFINITE;
}

/* At an end of the spectrum, multiples of C x x' C lift the window over the fence, and leave the
 * rest as it is. */
static bj_status fence_end(const fencing *f, bj_flank flank)
{
    const bj_basis *basis = f->basis;
    BJ_TRY(prove_metric(f, NULL));
    BJ_OWNED(bj_member) member = {0};
    BJ_SCOPED bj_wide *weights = bj_allocate(basis->n, sizeof *weights);
    BJ_NEED(weights);
    BJ_TRY(make_member(f, flank, 1, &member));
    for (size_t k = 0; k < basis->n; k++)
        weights[k] = fabsl(f->fences->at[flank] - basis->values[k]) +
                     fabsl(f->fences->at[flank] - f->edges[!flank]);
    bj_matrix masses = f->columns.masses.data ? f->columns.masses : f->columns.scratch;
    if (!f->columns.masses.data)
        bj_copy(basis->x, masses);
    bj_member_add_masses(&member, masses, f->facts, weights, f->team);
    BJ_TRY(bj_member_prove_definite(&member, f->team));
    f->fences->is_weighed = true;
    return bj_member_bound_forms(&member, f->columns.residuals, f->facts, f->team,
                                 f->fences->couplings);
}

/* A shift of S that moves the values near the window by a sixteenth of the gap or so. */
static double shift_for(const fencing *f, bj_flank flank, const bj_member *member)
{
    bj_wide longest = 0;
    for (size_t k = 0; k < f->basis->n; k++) {
        bj_wide squares = 0;
        for (size_t r = 0; r < f->pencil->n; r++)
            squares += bj_square(member->omega[r]) * bj_wide_abs2(*bj_at(f->basis->x, r, k));
        longest = bj_wide_larger(longest, squares);
    }
    return (double)(fabsl(f->window->next[flank] - f->edges[flank]) / (16 * longest));
}

static bj_status count_beyond(const fencing *f, bj_flank flank)
{
    BJ_OWNED(bj_member) member = {0};
    size_t count = 0;
    BJ_TRY(make_member(f, flank, -1, &member));
    BJ_TRY(bj_member_count_negative(&member, shift_for(f, flank, &member), f->team, &count));
    return count == f->window->left_out[flank] ? BJ_OK : BJ_NOT_POSITIVE_DEFINITE;
}

/* The counts are of eigenvalues. By Weyl's bound, the rest's positions are no farther from those
 * than the norm of R, and the window's Ritz values not much farther from its own. */
static bj_status fence_middle(const fencing *f)
{
    bj_fences *fences = f->fences;
    size_t count = f->basis->n;
    BJ_TRY(prove_metric(f, fences->couplings));
    BJ_TRY(count_beyond(f, BJ_BELOW));
    BJ_TRY(count_beyond(f, BJ_ABOVE));
    bj_wide squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += fences->couplings[k];
    for (bj_flank flank = BJ_BELOW; flank <= BJ_ABOVE; flank++) {
        bj_wide doubt = 4 * sqrtl(squares) + 0x1p-60 * fabsl(fences->at[flank]);
        if (!(outwards(flank) * (fences->at[flank] - f->edges[flank]) > 8 * doubt))
            return BJ_NOT_POSITIVE_DEFINITE;
        fences->at[flank] -= outwards(flank) * doubt;
    }
    return BJ_OK;
}

static bj_status fence_in(const fencing *f)
{
    const size_t *left_out = f->window->left_out;
    BJ_TRY(prove_masses(f));
    if (left_out[BJ_BELOW] && left_out[BJ_ABOVE])
        return fence_middle(f);
    return fence_end(f, left_out[BJ_ABOVE] ? BJ_ABOVE : BJ_BELOW);
}

bj_status bj_fences_make(const bj_pencil *pencil, const bj_basis *basis,
                         const bj_spectral_window *window, bj_team *team, bj_fences *fences)
{
    *fences = (bj_fences){{-INFINITY, INFINITY},
                          .couplings = bj_allocate_zeros(basis->n, sizeof(bj_wide))};
    BJ_NEED(fences->couplings);
    BJ_OWNED(bj_measurement) m = {0};
    fencing f = {pencil, basis, window, team, .edges = {INFINITY, -INFINITY}, fences};
    BJ_TRY(bj_measure_residuals(pencil, basis, team, &m, &f.columns));
    f.facts = m.facts;
    for (size_t k = 0; k < basis->n; k++) {
        f.edges[BJ_BELOW] = bj_wide_smaller(f.edges[BJ_BELOW], basis->values[k]);
        f.edges[BJ_ABOVE] = bj_wide_larger(f.edges[BJ_ABOVE], basis->values[k]);
    }
    bj_status status = fence_in(&f);
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        return status;
    fences->at[BJ_BELOW] = fences->at[BJ_ABOVE] = NAN;
    return BJ_OK;
}

void bj_fences_free(bj_fences *fences)
{
    bj_release(&fences->couplings);
}
