#include "problem/report.h"

#include "matrix/dense.h"
#include "task/warnings.h"

/* The values that were asked for: `count` of them from index `first` on, in the task's order. */
typedef struct {
    const bj_spectrum *spectrum;
    bool descends;
    size_t first, count;
    size_t skipped; /* The values before index 0, which the spectrum does not hold. */
} excerpt;

static size_t place_of(const excerpt *e, size_t index)
{
    return e->descends ? e->spectrum->count - 1 - index : index;
}

static const bj_eigenvalue *value_of(const excerpt *e, size_t k)
{
    return &e->spectrum->values[place_of(e, e->first + k)];
}

static excerpt choose(const bj_task *task, const bj_spectrum *s)
{
    bool descends = bj_task_descends(task);
    excerpt e = {s, descends, 0, s->count, descends ? s->above : s->below};
    if (task->selects) {
        assert(task->first > e.skipped);
        e.first = bj_min(task->first - 1 - e.skipped, s->count);
        e.count = bj_min(task->last - e.skipped, s->count) - e.first;
    }
    if (task->has_interval) {
        size_t below = 0, above = 0;
        for (size_t k = 0; k < s->count; k++) {
            below += (double)s->values[k].value < task->low;
            above += (double)s->values[k].value > task->high;
        }
        e.first = e.descends ? above : below;
        e.count = s->count - below - above;
    }
    return e;
}

static double error_bound(const bj_eigenvalue *v)
{
    double value = (double)v->value;
    bj_wide distance = bj_wide_larger(v->high - value, value - v->low) * (1 + 0x1p-60L);
    double bound = (double)distance;
    return bound < distance ? nextafter(bound, INFINITY) : bound;
}

static bj_status add_lists(bj_work *work, const bj_wording *wording, const excerpt *e)
{
    const bj_task *task = work->task;
    bool proven = task->options.certify;
    double *values = bj_answer_add_list(work->answer, wording->values, e->count);
    double *bounds = proven ? bj_answer_add_list(work->answer, "error_bounds", e->count) : NULL;
    double *moves = proven ? bj_answer_add_list(work->answer, "sensitivities", e->count) : NULL;
    BJ_NEED(values && (!proven || (bounds && moves)));
    for (size_t k = 0; k < e->count; k++) {
        const bj_eigenvalue *v = value_of(e, k);
        if (!isfinite(values[k] = (double)v->value + 0))
            return bj_fail(work->error, BJ_OVERFLOW,
                           "%s is about %.3Lg, which no double holds; scale the matrix down",
                           task->kind == BJ_SVD ? "a singular value" : "an eigenvalue", v->value);
        if (proven) {
            bounds[k] = error_bound(v);
            moves[k] = (double)bj_wide_smaller(task->precision * v->sensitivity, DBL_MAX);
        }
    }
    return BJ_OK;
}

/* The vectors are moved to the front of their own array, which the answer takes over. */
static bj_status add_vectors(bj_work *work, const char *name, bool conjugates, const excerpt *e,
                             bool are_reversed, bj_matrix *vectors)
{
    size_t total = vectors->columns;
    BJ_SCOPED uint32_t *sources = bj_allocate(total, sizeof *sources);
    BJ_NEED(sources);
    for (size_t k = 0; k < total; k++) {
        size_t index = (e->first + k) % total;
        sources[k] = (uint32_t)(e->descends != are_reversed ? total - 1 - index : index);
    }
    BJ_TRY(bj_gather_columns(sources, *vectors));
    double *parts = (double *)vectors->data;
    for (size_t k = 1; BJ_PARTS == 2 && conjugates && k < 2 * vectors->rows * e->count; k += 2)
        parts[k] = 0 - parts[k];
    bj_answer_adopt(
        work->answer,
        (bj_array){
            name, BJ_PARTS == 1 ? BJ_REAL : BJ_COMPLEX, true, 2, {e->count, vectors->rows}, parts});
    *vectors = (bj_matrix){0};
    return BJ_OK;
}

static bj_status add_clusters(bj_answer *answer, const excerpt *e)
{
    BJ_NEED(answer->clusters = bj_allocate(e->count / 2 + 2, sizeof *answer->clusters));
    for (size_t k = 0; k < e->count; k++) {
        const bj_eigenvalue *v = value_of(e, k);
        size_t first = place_of(e, e->descends ? v->cluster_last : v->cluster_first);
        size_t last = place_of(e, e->descends ? v->cluster_first : v->cluster_last);
        if (first < last && (k == 0 || first == e->first + k))
            answer->clusters[answer->cluster_count++] =
                (bj_cluster){0, e->skipped + first + 1, e->skipped + last + 1};
    }
    return BJ_OK;
}

static bj_status add_vector_bounds(bj_answer *answer, const excerpt *e)
{
    double *sines = bj_answer_add_list(answer, "vector_bounds", e->count);
    BJ_NEED(sines);
    for (size_t k = 0; k < e->count; k++)
        sines[k] = value_of(e, k)->sine;
    bj_answer_add_number(answer, (bj_number){"residual", false, e->spectrum->residual});
    bj_answer_add_number(answer, (bj_number){"orthogonality", false, e->spectrum->orthogonality});
    return BJ_OK;
}

static bool straddles(const bj_eigenvalue *v, double end)
{
    double value = (double)v->value, bound = error_bound(v);
    return isfinite(end) && bound > 0 && fabsl((bj_wide)value - end) <= bound;
}

static bj_status warn(bj_work *work, const excerpt *e)
{
    const bj_task *task = work->task;
    const bj_spectrum *s = e->spectrum;
    BJ_SCOPED bool *zeros = bj_allocate(e->count, sizeof *zeros);
    BJ_NEED(zeros);
    bj_findings findings = {
        zeros,          s->is_refined,           s->is_short,
        s->is_doubtful, s->b_is_nearly_singular, .finite = s->below + s->count + s->above};
    for (size_t k = 0; k < e->count; k++) {
        const bj_eigenvalue *v = value_of(e, k);
        zeros[k] = v->is_zero;
        findings.b_is_nearly_singular |=
            task->precision * v->b_sensitivity > sqrt(task->precision) * fabsl(v->value) / 2;
    }
    for (size_t k = 0; task->has_interval && task->options.certify && k < s->count; k++)
        findings.straddling +=
            straddles(&s->values[k], task->low) || straddles(&s->values[k], task->high);
    return bj_add_warnings(task, &findings, work->answer);
}

bj_wording bj_eigen_wording(const bj_task *task, const char *equation)
{
    return (bj_wording){equation, "eigenvalues", "eigenvectors", NULL,
                        task->a.layout == BJ_BY_ROWS};
}

bj_status bj_report(bj_work *work, const bj_wording *wording, bj_spectrum *spectrum)
{
    const bj_options *options = &work->task->options;
    bj_answer *answer = work->answer;
    excerpt e = choose(work->task, spectrum);
    answer->equation = wording->equation;
    answer->first = e.skipped + e.first + 1;
    BJ_TRY(add_lists(work, wording, &e));
    if (options->vectors && wording->left_vectors)
        BJ_TRY(add_vectors(work, wording->left_vectors, wording->conjugates, &e, true,
                           &spectrum->left_vectors));
    if (options->vectors)
        BJ_TRY(add_vectors(work, wording->vectors, wording->conjugates, &e, false,
                           &spectrum->vectors));
    if (options->certify)
        BJ_TRY(add_clusters(answer, &e));
    if (options->certify && options->vectors)
        BJ_TRY(add_vector_bounds(answer, &e));
    if (work->task->b.given)
        bj_answer_add_number(answer, (bj_number){"infinite", true, (double)spectrum->infinite});
    return warn(work, &e);
}
