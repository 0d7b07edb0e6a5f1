#include "certify/proof.h"

#include "support/sort.h"

/* A group's radius may be this share of its gap. */
static const double eta = 1.0 / 16;

/* Sums over the entries t of a column of F, each with its error, and their distances g from the
 * column's group. */
typedef struct {
    bj_wide inside;   /* t^2, within the group. */
    bj_wide energy;   /* t^2 / g, outside it. */
    bj_wide angle;    /* t^2 / g^2, outside it. */
    bj_wide estimate; /* The smaller of t and t^2 / g: about how far the eigenvalue may be. */
} column_sums;

/* A compact copy of what is read n^2 times. */
typedef struct {
    bj_wide a, b;
} lengths;

/* What a window leaves out. Its fences are so far from its first position, and from its last. */
typedef struct {
    const bj_fences *fences; /* NULL for the whole spectrum. */
    bj_wide distances[2];
} rest;

typedef struct {
    const bj_basis *basis;
    const bj_measurement *measurement;
    const bj_team *team;
    bj_proof *proof;
    rest rest;
    const lengths *lengths;    /* For each place. */
    column_sums *alone, *sums; /* For each place: as a group of one, and in its group. */
} prover;

/* One column of F, with what bounds its entries. */
typedef struct {
    const bj_scalar *entries, *errors;
    bj_wide scale, per_a, per_b, floor;
} bounded_column;

static bounded_column column_of(const prover *p, size_t k)
{
    const bj_measurement *m = p->measurement;
    const bj_mixed_column *r = &m->facts[k].residual;
    bool has_errors = m->f_errors.data && bj_is_precise(p->basis, k);
    return (bounded_column){bj_column(m->f, k),
                            has_errors ? bj_column(m->f_errors, p->basis->slots[k]) : NULL,
                            r->scale,
                            r->root_u * m->facts[k].f_error,
                            r->root_v * m->facts[k].f_error,
                            r->floor};
}

static inline bj_wide entry_bound(const prover *p, const bounded_column *column, size_t place)
{
    size_t i = p->proof->order[place];
    double size = fabs(bj_real(column->entries[i])) + fabs(bj_imaginary(column->entries[i]));
    size += column->errors ? bj_real(column->errors[i]) : 0;
    return size * column->scale + column->per_a * p->lengths[place].a +
           column->per_b * p->lengths[place].b + column->floor;
}

static inline void add_outside(column_sums *sums, bj_wide t, bj_wide distance)
{
    bj_wide ratio = t / distance;
    sums->energy += t * ratio;
    sums->angle += ratio * ratio;
    sums->estimate += ratio < 1 ? t * ratio : t;
}

/* Step 9, for a group that is so far from the nearer fence. */
static void add_rest(const rest *beyond, size_t k, bj_wide distance, column_sums *sums)
{
    bj_wide coupling = beyond->fences->couplings[k], energy = coupling;
    if (!beyond->fences->is_weighed)
        energy /= bj_wide_smaller(beyond->distances[BJ_BELOW], beyond->distances[BJ_ABOVE]);
    sums->energy += energy;
    sums->estimate += energy;
    sums->angle += coupling / (distance * (beyond->fences->is_weighed ? 4 : distance));
}

static column_sums sum_column(const prover *p, size_t place, size_t first, size_t count)
{
    const bj_proof *proof = p->proof;
    const bj_measurement *m = p->measurement;
    size_t k = proof->order[place];
    bounded_column column = column_of(p, k);
    column_sums sums = {.inside =
                            bj_square(m->facts[k].diagonal_error + m->facts[k].residual.floor)};
    for (size_t j = first; j < first + count; j++)
        sums.inside += j == place ? 0 : bj_square(entry_bound(p, &column, j));
    bj_wide below = 0, above = 0;
    for (size_t j = first; j-- > 0;)
        add_outside(&sums, entry_bound(p, &column, j), below += proof->steps[j]);
    for (size_t j = first + count; j < proof->n; j++)
        add_outside(&sums, entry_bound(p, &column, j), above += proof->steps[j - 1]);
    if (p->rest.fences)
        add_rest(&p->rest, k,
                 bj_wide_smaller(below + p->rest.distances[BJ_BELOW],
                                 above + p->rest.distances[BJ_ABOVE]),
                 &sums);
    return sums;
}

static void describe_groups(rest beyond, bj_proof *proof)
{
    for (bj_group *group = proof->groups; group < proof->groups + proof->group_count; group++) {
        size_t end = group->first + group->count;
        *group = (bj_group){group->first, group->count, .gap = INFINITY, INFINITY, 1, 1};
        for (size_t j = group->first; j + 1 < end; j++)
            group->spread += proof->steps[j];
        if (group->first)
            group->gap = proof->steps[group->first - 1];
        if (end < proof->n)
            group->gap = bj_wide_smaller(group->gap, proof->steps[end - 1]);
        if (beyond.fences && !group->first)
            group->gap = bj_wide_smaller(group->gap, beyond.distances[BJ_BELOW]);
        if (beyond.fences && end == proof->n)
            group->gap = bj_wide_smaller(group->gap, beyond.distances[BJ_ABOVE]);
    }
}

/* Joins all places whose intervals overlap. Each group on the stack has how far it reaches up. */
static void form_groups(const prover *p, double clearance)
{
    bj_proof *proof = p->proof;
    bj_group *groups = proof->groups;
    size_t count = 0;
    for (size_t j = 0; j < proof->n; j++) {
        bj_wide reach = clearance * p->alone[j].estimate + 64 * sqrtl(p->alone[j].inside);
        bj_group joined = {j, 1, .radius = reach};
        for (bj_wide distance = 0; count; count--) {
            const bj_group *below = &groups[count - 1];
            distance += proof->steps[joined.first - 1];
            if (distance > reach + below->radius)
                break;
            joined = (bj_group){below->first, j + 1 - below->first, distance + below->spread,
                                .radius = bj_wide_larger(joined.radius, below->radius - distance)};
            distance += below->spread;
        }
        groups[count++] = joined;
    }
    proof->group_count = count;
    describe_groups(p->rest, proof);
}

static void sum_in_groups(const prover *p)
{
    const bj_proof *proof = p->proof;
    for (const bj_group *group = proof->groups; group < proof->groups + proof->group_count;
         group++) {
        p->sums[group->first] = p->alone[group->first];
        if (group->count == 1)
            continue;
#pragma omp parallel for num_threads(group->count < 16 ? 1 : p->team->threads)
        for (size_t j = group->first; j < group->first + group->count; j++)
            p->sums[j] = sum_column(p, j, group->first, group->count);
    }
}

/* Step 2: how far the rest of the pencil is from diagonal, seen from near any group. */
static bj_wide bound_coupling(const prover *p)
{
    const bj_proof *proof = p->proof;
    bj_wide squares = 0;
    for (const bj_group *group = proof->groups; group < proof->groups + proof->group_count; group++)
        for (size_t j = group->first; j < group->first + group->count; j++) {
            bj_wide distance = (1 - eta) * group->gap;
            squares += (4 * p->sums[j].energy + 2 * p->sums[j].inside / distance) / distance;
        }
    return proof->group_count == 1 && !p->rest.fences
               ? 0
               : p->measurement->skew + BJ_MARGIN * sqrtl(squares);
}

/* The same sums over a group, as roots, with the norm of its columns of G - I. */
typedef struct {
    bj_wide inside, energy, angle, skew;
} group_norms;

static group_norms norms_of(const prover *p, const bj_group *group)
{
    group_norms sums = {0};
    for (size_t j = group->first; j < group->first + group->count; j++) {
        sums.inside += p->sums[j].inside;
        sums.energy += p->sums[j].energy;
        sums.angle += p->sums[j].angle;
        sums.skew += bj_square(p->measurement->facts[p->proof->order[j]].skew);
    }
    return (group_norms){BJ_MARGIN * sqrtl(sums.inside), BJ_MARGIN * sqrtl(sums.energy),
                         BJ_MARGIN * sqrtl(sums.angle), BJ_MARGIN * sqrtl(sums.skew)};
}

/* Of the group's columns with the rest, over the roots of the distances. */
static bj_wide tau(const bj_group *group, group_norms norms, bj_wide radius)
{
    return (norms.energy + (group->spread + radius) * norms.skew / sqrtl(group->gap)) /
           sqrtl(1 - eta);
}

/* Step 3: how far the group's Schur complement is from diagonal, within this radius. */
static bj_wide perturbation(const bj_group *group, group_norms norms, bj_wide nu, bj_wide radius)
{
    return BJ_MARGIN * (norms.inside + (group->spread + radius) * norms.skew +
                        bj_square(tau(group, norms, radius)) / (1 - nu));
}

static double at_most_one(bj_wide sine)
{
    return sine < 1 ? (double)(BJ_MARGIN * sine) + DBL_TRUE_MIN : 1;
}

/* Step 4. */
static void bound_angles(const prover *p, group_norms norms, bj_wide nu, bj_group *group)
{
    bj_wide alpha = p->measurement->skew, share = (bj_wide)group->count / (1 - alpha);
    bj_wide coupling = tau(group, norms, group->radius) / (1 - nu);
    bj_wide first_order = norms.angle + (group->spread + group->radius) * norms.skew / group->gap;
    bj_wide beta = first_order / (1 - eta) + nu * coupling / sqrtl((1 - eta) * group->gap);
    bj_wide squared = (1 + alpha) * beta * beta;
    group->sine = at_most_one(sqrtl(share * squared));

    bj_wide lowest = bj_position_value(p->basis->positions.at + p->proof->order[group->first]);
    lowest = lowest / BJ_MARGIN - group->radius;
    if (lowest > group->radius)
        group->numerator_sine =
            at_most_one(sqrtl(share * (squared + (1 + nu) * coupling * coupling / lowest)));
}

static bool bound_group(const prover *p, bj_wide nu, bj_group *group)
{
    group_norms norms = norms_of(p, group);
    bj_wide radius = perturbation(group, norms, nu, 0) * (1 + 0x1p-8 + 4 * norms.skew);
    if (!(nu < 0.5 && perturbation(group, norms, nu, radius) <= radius &&
          BJ_MARGIN * radius <= eta * group->gap))
        return false;
    group->radius = radius;
    bound_angles(p, norms, nu, group);
    return true;
}

static bool bound_groups(const prover *p)
{
    sum_in_groups(p);
    bj_wide nu = bound_coupling(p);
    bool all_hold = true;
    for (size_t k = 0; k < p->proof->group_count; k++)
        all_hold = bound_group(p, nu, &p->proof->groups[k]) && all_hold;
    return all_hold;
}

/* In the middle of the spectrum, the window's Ritz values must be well inside its fences. */
static bool is_fenced_in(const prover *p)
{
    bj_wide spread = 0;
    for (size_t j = 0; j + 1 < p->proof->n; j++)
        spread += p->proof->steps[j];
    bj_wide least = 8 * spread * p->measurement->skew;
    return !p->rest.fences ||
           (p->rest.distances[BJ_BELOW] > least && p->rest.distances[BJ_ABOVE] > least);
}

static int compare_positions(size_t i, size_t j, const void *context)
{
    mpfr_srcptr positions = context;
    return mpfr_cmp(positions + i, positions + j);
}

static bj_status sort_positions(const bj_basis *basis, bj_proof *proof)
{
    size_t n = basis->x.columns;
    mpfr_srcptr at = basis->positions.at;
    bj_proof_free(proof);
    *proof = (bj_proof){n, 0, bj_allocate(n, sizeof(uint32_t)), bj_allocate(n, sizeof(bj_wide)),
                        bj_allocate(n, sizeof(bj_group))};
    BJ_NEED(proof->order && proof->steps && proof->groups);
    bj_sort(n, compare_positions, at, proof->order);
    for (size_t j = 0; j + 1 < n; j++)
        proof->steps[j] = bj_position_difference(at + proof->order[j + 1], at + proof->order[j]);
    return BJ_OK;
}

static rest find_rest(const prover *p, const bj_fences *fences)
{
    rest found = {.fences = fences};
    for (bj_flank flank = BJ_BELOW; flank <= BJ_ABOVE; flank++) {
        size_t k = p->proof->order[flank == BJ_BELOW ? 0 : p->proof->n - 1];
        bj_wide edge = bj_position_value(p->basis->positions.at + k);
        bj_wide gap = flank == BJ_BELOW ? edge - fences->at[flank] : fences->at[flank] - edge;
        gap = gap / BJ_MARGIN - 0x1p-59 * fabsl(edge);
        found.distances[flank] = gap > 0 ? gap : 0;
    }
    return found;
}

bj_status bj_prove(const bj_basis *basis, const bj_measurement *measurement,
                   const bj_fences *fences, double clearance, const bj_team *team, bj_proof *proof)
{
    size_t n = basis->x.columns;
    BJ_TRY(sort_positions(basis, proof));
    BJ_SCOPED column_sums *sums = bj_allocate(2 * n, sizeof *sums);
    BJ_SCOPED lengths *by_place = bj_allocate(n, sizeof *by_place);
    BJ_NEED(sums && by_place);
    for (size_t j = 0; j < n; j++)
        by_place[j] =
            (lengths){measurement->facts[proof->order[j]].a, measurement->facts[proof->order[j]].b};
    prover p = {basis, measurement, team, proof, .lengths = by_place, sums, sums + n};
    assert(!fences == (n == basis->x.rows));
    if (fences)
        p.rest = find_rest(&p, fences);
#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < n; j++)
        p.alone[j] = sum_column(&p, j, j, 1);

    bool is_basis = measurement->skew < 0.5 && is_fenced_in(&p);
    for (int attempt = 0; is_basis && attempt < 3; attempt++, clearance *= 0x1p8) {
        form_groups(&p, clearance);
        if (bound_groups(&p))
            return BJ_OK;
    }
    /* One group of all needs no gap, and is Weyl's bound. */
    form_groups(&p, INFINITY);
    if (is_basis)
        (void)bound_groups(&p);
    return BJ_OK;
}

bj_status bj_prove_exactly(const bj_basis *basis, bj_proof *proof)
{
    BJ_TRY(sort_positions(basis, proof));
    for (size_t j = 0; j < proof->n; j++)
        if (j && proof->steps[j - 1] == 0)
            proof->groups[proof->group_count - 1].count++;
        else
            proof->groups[proof->group_count++] = (bj_group){j, .count = 1};
    describe_groups((rest){0}, proof);
    for (bj_group *group = proof->groups; group < proof->groups + proof->group_count; group++)
        group->radius = group->sine = group->numerator_sine = 0;
    return BJ_OK;
}

void bj_proof_free(bj_proof *proof)
{
    bj_release(&proof->order);
    bj_release(&proof->steps);
    bj_release(&proof->groups);
}
