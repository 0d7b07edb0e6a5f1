/* The library's matrices in multiple precision, for tests that are compiled once for each scalar.
 * An entry a + ib becomes [a -b; b a]. */
#ifndef TESTS_CORE_EXACTLY_H
#define TESTS_CORE_EXACTLY_H

#include "scalars.h"

#define MP __attribute__((cleanup(mp_free))) mp_matrix

static inline void add_part(const mp_matrix *m, size_t part, size_t c, mpfr_srcptr x)
{
    mpfr_ptr entry = mp_at(m, part, c * BJ_PARTS);
    mpfr_add(entry, entry, x, NEAREST);
    if (BJ_PARTS == 2)
        mpfr_mul_si(mp_at(m, part ^ 1, 2 * c + 1), entry, part % 2 ? -1 : 1, NEAREST);
}

static inline void add_matrix(const mp_matrix *m, bj_matrix a)
{
    for (size_t c = 0; c < a.columns; c++)
        for (size_t part = 0; part < a.rows * BJ_PARTS; part++) {
            mpfr_set_d(m->x, ((const double *)bj_column(a, c))[part], NEAREST);
            add_part(m, part, c, m->x);
        }
}

static inline mp_matrix exactly(bj_matrix a, mpfr_prec_t bits)
{
    mp_matrix m = mp_zeros(a.rows * BJ_PARTS, a.columns * BJ_PARTS, bits);
    add_matrix(&m, a);
    return m;
}

/* |entry (r, c) of m, less z times `scale`| */
static inline bj_wide distance_at(const mp_matrix *m, size_t r, size_t c, bj_scalar z,
                                  bj_wide scale)
{
    bj_wide distance = 0;
    for (size_t part = 0; part < BJ_PARTS; part++) {
        mpfr_set_ld(m->x, scale, NEAREST);
        mpfr_mul_d(m->x, m->x, part ? bj_imaginary(z) : bj_real(z), NEAREST);
        mpfr_sub(m->x, m->x, mp_at(m, r * BJ_PARTS + part, c * BJ_PARTS), NEAREST);
        distance = hypotl(distance, mpfr_get_ld(m->x, NEAREST));
    }
    return distance;
}

static inline void subtract(const mp_matrix *m, const mp_matrix *other)
{
    for (size_t k = 0; k < m->rows * m->columns; k++)
        mpfr_sub(m->entries + k, m->entries + k, other->entries + k, NEAREST);
}

/* Multiplies a row or a column of scalars by a power of two. */
static inline void shift_line(const mp_matrix *m, bool is_row, size_t line, int exponent)
{
    for (size_t k = 0; k < (is_row ? m->columns : m->rows); k++)
        for (size_t at = line * BJ_PARTS; at < (line + 1) * BJ_PARTS; at++) {
            mpfr_ptr x = is_row ? mp_at(m, at, k) : mp_at(m, k, at);
            mpfr_mul_2si(x, x, exponent, NEAREST);
        }
}

#endif
