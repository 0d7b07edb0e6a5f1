#include "problem/spectrum.h"

#include "certify/sensitivity.h"
#include "method/ladder.h"
#include "problem/vectors.h"
#include "support/sort.h"

/* With no proof, the user is told if rounding errors may have been enlarged by more than this. */
static const double doubtful_condition = 0x1p13;

/* How the places of the pencil's values, by ascending mu, become those of the finite lambda. */
typedef struct {
    const bj_climb *climb;
    const uint32_t *columns; /* In each place. */
    size_t negative, infinite;
    bool is_certain;        /* That the first `negative` are, and the next `infinite` are zero. */
    const uint32_t *groups; /* Of each place, */
    const uint32_t *groups_of; /* and of each column. */
} arrangement;

static bj_wide mu_at(const arrangement *a, size_t place)
{
    const bj_basis *basis = &a->climb->basis;
    size_t column = a->columns[place];
    return bj_takes_proven_values(a->climb) ? bj_position_value(basis->positions.at + column)
                                            : basis->values[column];
}

static bj_enclosure enclosure_at(const arrangement *a, size_t place)
{
    const bj_climb *climb = a->climb;
    if (!climb->has_proof)
        return (bj_enclosure){.radius = INFINITY};
    return bj_enclose(climb->pencil, &climb->measurement.facts[climb->proof.order[place]],
                      climb->proof.groups[a->groups[place]].radius);
}

/* The infinite eigenvalues are the mu that are nearest to zero. With a signature, Sylvester's law
 * says how many are negative. */
static void split_by_sign(arrangement *a)
{
    const bj_climb *climb = a->climb;
    const bj_singular_part *infinity = &climb->verdict.infinity;
    size_t n = climb->basis.n, end = 0;
    a->is_certain = true;
    if (climb->pencil->has_signature)
        a->negative = n - climb->pencil->signature;
    if (climb->pencil->has_signature || !bj_is_reciprocal(climb->pencil))
        return;
    a->infinite = bj_min(infinity->nullity, infinity->candidates);
    while (end < n && mu_at(a, end) < 0)
        end++;
    for (a->negative = end; end - a->negative < a->infinite;)
        if (end == n || (a->negative && -mu_at(a, a->negative - 1) < mu_at(a, end)))
            a->negative--;
        else
            end++;
    for (size_t place = 0; climb->has_proof && place < n; place++) {
        bj_enclosure e = enclosure_at(a, place);
        bool is_negative = mpfr_sgn(climb->basis.positions.at + climb->proof.order[place]) < 0;
        if (place < a->negative || place >= end)
            a->is_certain =
                a->is_certain && !e.holds_infinity && is_negative == (place < a->negative);
    }
}

/* lambda falls as mu rises on either side of zero, or rises if p is -1. */
static size_t place_of(const arrangement *a, size_t index)
{
    size_t n = a->climb->basis.n;
    if (!bj_is_reciprocal(a->climb->pencil))
        return index;
    index = a->climb->pencil->p > 0 ? index : n - a->infinite - 1 - index;
    return index < a->negative ? a->negative - 1 - index : n - 1 - (index - a->negative);
}

/* A method that has not found some mu may leave it as 0, or with the wrong sign. With a signature
 * no |lambda| exceeds the trace of A, and that is a better guess than infinity. */
static bj_wide swept_value(const arrangement *a, size_t place)
{
    const bj_pencil *pencil = a->climb->pencil;
    bj_wide mu = mu_at(a, place), sign = place < a->negative ? -1 : 1, trace = 0;
    if (!bj_is_reciprocal(pencil))
        return mu;
    for (size_t k = 0; pencil->has_signature && k < pencil->n; k++)
        trace += bj_real(*bj_at(pencil->a.matrix, k, k));
    if (pencil->has_signature && !(2 * trace * sign * mu >= 1))
        return sign * trace;
    if (!(sign * mu > 0))
        mu = sign * BJ_UNIT_ROUNDOFF * (fabsl(mu_at(a, 0)) + fabsl(mu_at(a, pencil->n - 1)));
    return (1 / mu - pencil->q) / pencil->p;
}

static bj_eigenvalue value_at(const arrangement *a, size_t place)
{
    const bj_climb *climb = a->climb;
    bj_enclosure e = enclosure_at(a, place);
    bool is_bounded = a->is_certain && isfinite(e.radius), is_own = bj_takes_proven_values(climb);
    bj_eigenvalue v = {is_own && is_bounded ? e.value : swept_value(a, place),
                       is_bounded ? e.value - e.radius : -INFINITY,
                       is_bounded ? e.value + e.radius : INFINITY,
                       .sine = 1,
                       .column = a->columns[place],
                       .phase = 1,
                       .numerator_sine = 1};
    v.is_zero = is_own && e.holds_zero && bj_is_settled(&climb->verdict.zero);
    v.value = v.is_zero ? 0 : v.value;
    if (is_bounded && a->groups_of[v.column] == a->groups[place]) {
        v.sine = climb->proof.groups[a->groups[place]].sine;
        v.numerator_sine = climb->proof.groups[a->groups[place]].numerator_sine;
    }
    return v;
}

/* A group that reaches across infinity is no run of lambda, and its vectors get no bound. */
static void find_clusters(const arrangement *a, bj_spectrum *s)
{
    for (size_t first = 0, last = 0; first < s->count; first = ++last) {
        size_t group = a->groups[place_of(a, first)];
        while (a->climb->has_proof && last + 1 < s->count &&
               a->groups[place_of(a, last + 1)] == group)
            last++;
        bool is_whole =
            a->climb->has_proof && a->climb->proof.groups[group].count == last + 1 - first;
        for (bj_eigenvalue *v = s->values + first; v <= s->values + last; v++) {
            v->cluster_first = first;
            v->cluster_last = last;
            v->sine = is_whole ? v->sine : 1;
            v->numerator_sine = is_whole ? v->numerator_sine : 1;
        }
    }
}

/* A reciprocal pencil has a window only if no mu is negative, and those that are 0 lie below it. */
static void count_left_out(const bj_climb *climb, bj_spectrum *s)
{
    const size_t *left_out = climb->window.left_out;
    s->below = left_out[BJ_BELOW];
    s->above = left_out[BJ_ABOVE];
    if (!climb->window.count || !bj_is_reciprocal(climb->pencil))
        return;
    s->infinite = climb->pencil->b.balance.zero_rows;
    s->below = left_out[BJ_ABOVE];
    s->above = left_out[BJ_BELOW] - s->infinite;
}

static bj_status list_values(arrangement *a, bj_spectrum *s)
{
    split_by_sign(a);
    s->infinite = a->infinite;
    count_left_out(a->climb, s);
    s->b_is_definite_numerator = bj_is_reciprocal(a->climb->pencil) && !a->negative && !s->infinite;
    s->count = a->climb->basis.n - a->infinite;
    BJ_NEED(s->values = bj_allocate(s->count, sizeof *s->values));
    for (size_t k = 0; k < s->count; k++) {
        bj_eigenvalue *v = &s->values[k];
        *v = value_at(a, place_of(a, k));
        if (isnan(v->value))
            return BJ_NUMERICAL_FAILURE;
        v->value = k ? bj_wide_larger(v->value, v[-1].value) : v->value;
    }
    find_clusters(a, s);
    return BJ_OK;
}

bj_status bj_spectrum_make(bj_climb *climb, bj_spectrum *spectrum)
{
    const bj_proof *proof = &climb->proof;
    size_t n = climb->basis.n;
    *spectrum = (bj_spectrum){
        .is_refined = bj_takes_proven_values(climb),
        .is_short = bj_takes_proven_values(climb) && climb->verdict.unresolved,
        .is_doubtful = !climb->has_proof && !(climb->condition <= doubtful_condition),
    };
    BJ_SCOPED uint32_t *lists = bj_allocate_zeros(3 * n, sizeof *lists);
    BJ_NEED(lists);
    for (uint32_t g = 0; g < proof->group_count; g++)
        for (size_t c = 0, place = proof->groups[g].first; c < proof->groups[g].count; c++, place++)
            lists[n + place] = lists[2 * n + proof->order[place]] = g;
    bj_sort_by_key(n, climb->basis.values, lists);
    arrangement a = {climb, spectrum->is_refined ? proof->order : lists, .groups = lists + n,
                     lists + 2 * n};
    BJ_TRY(list_values(&a, spectrum));
    if (!climb->work->task->options.vectors && !climb->pencil->a.table)
        return BJ_OK;
    return climb->basis.x.data ? bj_finish_vectors(climb, spectrum) : BJ_OK;
}

void bj_spectrum_free(bj_spectrum *spectrum)
{
    bj_release(&spectrum->values);
    bj_matrix_free(&spectrum->vectors);
    bj_matrix_free(&spectrum->left_vectors);
}

bj_status bj_solve_pencil(bj_work *work, const bj_pencil *pencil, bj_factor *metric,
                          bj_spectrum *spectrum)
{
    const bj_options *options = &work->task->options;
    BJ_OWNED(bj_climb) climb = {0};
    BJ_TRY(bj_try_window(work, pencil, metric, &climb));
    if (!climb.has_swept)
        BJ_TRY(bj_climb_ladder(work, pencil, metric, &climb));
    BJ_TRY(bj_spectrum_make(&climb, spectrum));
    if (!options->certify)
        return BJ_OK;
    if (options->vectors)
        BJ_TRY(bj_measure_defects(&climb, spectrum));
    bj_measurement_drop_forms(&climb.measurement);
    return bj_find_sensitivities(work, pencil, climb.basis.x, &climb, spectrum);
}

size_t bj_pencil_solve_memory(const bj_task *task, size_t n, const bj_team *team)
{
    bool is_pair = task->b.given || task->has_signature;
    size_t sensitivities = bj_matrix_memory(n, n) + bj_magnitude_forms_memory(n, n, team);
    size_t last =
        task->options.certify ? bj_max(bj_measure_memory(n, is_pair, team), sensitivities) : 0;
    return bj_max(bj_ladder_memory(task, n, 0, team),
                  bj_basis_memory(n) + bj_matrix_memory(n, n) + last);
}
