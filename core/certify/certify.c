#include "certify/certify.h"

#include "certify/rayleigh.h"
#include "support/memory.h"

static bj_wide infinity_norm(const bj_balanced *matrix, const bj_team *team)
{
    size_t n = matrix->n;
    bj_wide largest = 0;
#pragma omp parallel for num_threads(team->threads) reduction(max : largest)
    for (size_t c = 0; c < n; c++) {
        bj_wide sum = 0;
        for (size_t r = 0; r < n; r++)
            sum += fabs(matrix->matrix.data[r + c * n]);
        largest = bj_wide_larger(largest, sum);
    }
    return largest;
}

static double measure_residual(const bj_pencil *pencil, const bj_congruence *s,
                               const bj_congruence *m, const bj_wide *values, const double *x,
                               const bj_team *team)
{
    size_t n = pencil->n;
    const bj_balanced *a = &pencil->a, *b = bj_pencil_b(pencil);
    bj_wide norm_a = infinity_norm(a, team), norm_b = b ? infinity_norm(b, team) : 1, worst = 0;
#pragma omp parallel for num_threads(team->threads) reduction(max : worst)
    for (size_t j = 0; j < n; j++) {
        bj_wide residual = 0, a_scale = s->c[j], b_scale = values[j] * (b ? m->c[j] : 1);
        double size = 0;
        for (size_t r = 0, k = j * n; r < n; r++, k++) {
            bj_wide right = b ? b_scale * b->d[r] * m->image[k] : b_scale * x[k];
            residual = bj_wide_larger(fabsl(a_scale * a->d[r] * s->image[k] - right), residual);
            size = bj_larger(fabs(x[k]), size);
        }
        if (residual > 0)
            worst = bj_wide_larger(worst, residual / ((norm_a + fabsl(values[j]) * norm_b) * size));
    }
    return (double)worst;
}

static double measure_orthogonality(const bj_congruence *m, const bj_team *team)
{
    size_t n = m->n;
    bj_wide worst = 0;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16) reduction(max : worst)
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++) {
            bj_wide entry = fabs(m->form[i + j * n]) * m->c[i] * m->c[j];
            worst = bj_wide_larger(fabsl(i == j ? entry - 1 : entry), worst);
        }
    return (double)worst;
}

/* By Sylvester's law `negative` of the mu are below 0. Taking reciprocals reverses each sign's. */
static void take_reciprocals(size_t n, size_t negative, const bj_interval *mu, bj_interval *lambda)
{
    for (size_t k = 0; k < n; k++) {
        bj_interval from = mu[k < negative ? negative - 1 - k : n - 1 - (k - negative)];
        bj_wide low = 1 / from.high, high = 1 / from.low;
        lambda[k] = from.low > 0 || from.high < 0
                        ? (bj_interval){low - fabsl(low) * 0x1p-62L, high + fabsl(high) * 0x1p-62L}
                        : (bj_interval){-INFINITY, INFINITY};
    }
}

/* A diagonal matrix is its own spectrum, whatever the basis. */
static void enclose_diagonal(size_t n, const double *a, bj_interval *intervals)
{
    for (size_t next = 0; next < n; next++) {
        size_t place = next;
        double entry = a[next + next * n];
        for (; place > 0 && intervals[place - 1].low > entry; place--)
            intervals[place] = intervals[place - 1];
        intervals[place] = (bj_interval){entry, entry};
    }
}

static bj_status enclose(const bj_pencil *pencil, const bj_congruence *s, const bj_congruence *m,
                         const bj_team *team, bj_interval *intervals)
{
    size_t n = pencil->n;
    if (!bj_pencil_b(pencil) && bj_is_diagonal(pencil->a.matrix)) {
        enclose_diagonal(n, pencil->a.matrix.data, intervals);
        return BJ_OK;
    }
    if (!pencil->reciprocal)
        return bj_enclose(s, m, team, intervals);
    BJ_SCOPED bj_interval *mu = bj_allocate(n, sizeof *mu);
    bj_status status = mu ? bj_enclose(s, m, team, mu) : BJ_OUT_OF_MEMORY;
    if (!status)
        take_reciprocals(n, n - pencil->signature, mu, intervals);
    return status;
}

bj_status bj_certify(const bj_pencil *pencil, bj_wide *values, const double *vectors, bool correct,
                     bj_team *team, bj_certificate *certificate)
{
    size_t n = pencil->n;
    certificate->intervals = bj_allocate(n, sizeof *certificate->intervals);
    BJ_SCOPED bj_wide *reciprocals = bj_allocate(n, sizeof *reciprocals);
    if (!certificate->intervals || !reciprocals)
        return BJ_OUT_OF_MEMORY;
    for (size_t k = 0; k < n; k++)
        reciprocals[k] = 1 / values[k];

    /* With a signature it is x'Jx that is +-1, and x'Ax is lambda. */
    const bj_wide *expected_a = pencil->reciprocal ? NULL : values;
    const bj_wide *expected_b = pencil->reciprocal ? reciprocals : NULL;
    bj_congruence s = {0}, m = {0};
    bj_status status =
        bj_congruence_form(n, &pencil->a, vectors, expected_a, BJ_TO_PROVE, team, &s);
    if (!status)
        status =
            bj_congruence_form(n, bj_pencil_b(pencil), vectors, expected_b, BJ_TO_PROVE, team, &m);
    if (!status && correct && !pencil->reciprocal)
        status = bj_prefer_quotients(&s, &m, team, values);
    if (!status) {
        certificate->residual = measure_residual(pencil, &s, &m, values, vectors, team);
        certificate->orthogonality = measure_orthogonality(pencil->reciprocal ? &s : &m, team);
        status = enclose(pencil, &s, &m, team, certificate->intervals);
    }
    bj_congruence_free(&s);
    bj_congruence_free(&m);
    return status;
}

double bj_error_bound(bj_interval interval, double value)
{
    bj_wide distance = bj_wide_larger(interval.high - value, value - interval.low) * (1 + 0x1p-60L);
    double bound = (double)distance;
    return bound < distance ? nextafter(bound, INFINITY) : bound;
}
