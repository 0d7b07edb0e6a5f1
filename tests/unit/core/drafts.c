#include "drafts.h"

#include <math.h>
#include <stdlib.h>

double between(draft *d, double low, double high)
{
    return draw_uniform(&d->random, low, high);
}

int whole_between(draft *d, int low, int high)
{
    return low + (int)draw_size(&d->random, 0, (size_t)(high - low));
}

bool coin(draft *d)
{
    return draw_size(&d->random, 0, 1);
}

double any_sign(draft *d)
{
    return coin(d) ? 1 : -1;
}

double complex draw_entry(draft *d, bool whole)
{
    double parts[2] = {0};
    for (size_t k = 0; k <= d->s.is_complex; k++)
        parts[k] = whole ? whole_between(d, -4, 4) : between(d, -1, 1);
    return parts[0] + I * parts[1];
}

double complex entry_times_power(double complex z, int exponent)
{
    return ldexp(creal(z), exponent) + I * ldexp(cimag(z), exponent);
}

void set_entry(const draft *d, double complex *m, size_t r, size_t c, double complex z)
{
    m[c * d->n + r] = conj(z);
    m[r * d->n + c] = r == c ? creal(z) : z;
}

/* A product of reflections. */
static double complex *unitary(draft *d, size_t n, size_t columns)
{
    double complex *q = zero_entries(n * columns), *v = zero_entries(n);
    for (size_t k = 0; k < columns; k++)
        q[k * columns + k] = 1;
    for (size_t step = 0; step < n && step < 8; step++) {
        double squares = 0;
        for (size_t r = 0; r < n; r++) {
            v[r] = draw_entry(d, false);
            squares += creal(v[r] * conj(v[r]));
        }
        for (size_t c = 0; c < columns; c++) {
            double complex share = 0;
            for (size_t r = 0; r < n; r++)
                share += conj(v[r]) * q[r * columns + c];
            for (size_t r = 0; r < n; r++)
                q[r * columns + c] -= 2 / squares * share * v[r];
        }
    }
    free(v);
    return q;
}

double complex *with_values(draft *d, size_t rows, size_t columns, const double *values,
                            bool hermitian)
{
    size_t n = rows < columns ? rows : columns;
    double complex *u = unitary(d, rows, n), *v = hermitian ? u : unitary(d, columns, n);
    double complex *m = zero_entries(rows * columns);
    for (size_t r = 0; r < rows; r++)
        for (size_t c = 0; c < (hermitian ? r + 1 : columns); c++) {
            long double complex sum = 0;
            for (size_t k = 0; k < n; k++)
                sum += (long double)values[k] * u[r * n + k] * conj(v[c * n + k]);
            m[r * columns + c] = (double complex)sum;
            if (hermitian)
                set_entry(d, m, r, c, m[r * columns + c]);
        }
    if (!hermitian)
        free(v);
    free(u);
    return m;
}

double complex *conditioned(draft *d, double decades, bool indefinite)
{
    double *values = zero_matrix(d->n);
    for (size_t k = 0; k < d->n; k++)
        values[k] = pow(10, k ? -decades * (double)k / (double)(d->n - 1) : 0) *
                    (indefinite ? any_sign(d) : 1);
    double complex *m = with_values(d, d->n, d->n, values, true);
    free(values);
    return m;
}

double complex *whole_congruence(const draft *d, const double complex *f, const double *weights)
{
    size_t n = d->n;
    double complex *m = zero_entries(n * n);
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c <= r; c++) {
            double complex sum = 0;
            for (size_t k = 0; k < n; k++)
                sum += weights[k] * f[r * n + k] * conj(f[c * n + k]);
            set_entry(d, m, r, c, sum);
        }
    return m;
}

/* Its determinant is odd, or not divisible by 1 + i. */
double complex *whole_basis(draft *d)
{
    size_t n = d->n;
    double complex *f = zero_entries(n * n);
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c < n; c++)
            f[r * n + c] = draw_entry(d, true) * (r < c ? 1 : 2) + (r == c);
    return f;
}

double complex *scaled(const draft *d, double complex *m, int exponent)
{
    for (size_t k = 0; k < d->s.rows * d->s.columns; k++)
        m[k] = entry_times_power(m[k], exponent);
    return m;
}

double complex *graded_exactly(draft *d, int bits, double complex *m, double complex *other)
{
    size_t n = d->n;
    double *halves = zero_matrix(n);
    for (size_t k = 0; k < n; k++)
        halves[k] = -whole_between(d, 0, bits / 2);
    for (size_t k = 0; n && k < n * n; k++) {
        int exponent = (int)(halves[k / n] + halves[k % n]);
        m[k] = entry_times_power(m[k], exponent);
        if (other)
            other[k] = entry_times_power(other[k], exponent);
    }
    free(halves);
    return m;
}

double complex *graded(draft *d, double decades, double complex *m)
{
    double *scales = zero_matrix(d->n);
    for (size_t k = 0; k < d->n; k++) {
        size_t place = draw_size(&d->random, 0, k);
        scales[k] = scales[place];
        scales[place] = pow(10, k ? -decades / 2 * (double)k / (double)(d->n - 1) : 0);
    }
    for (size_t r = 0; r < d->n; r++)
        for (size_t c = 0; c <= r; c++)
            set_entry(d, m, r, c, m[r * d->n + c] * scales[r] * scales[c]);
    free(scales);
    return m;
}

double complex *mild(draft *d, double condition, bool indefinite, double grading)
{
    double complex *h = conditioned(d, between(d, 0, condition), indefinite);
    return graded(d, between(d, 0, grading), h);
}
