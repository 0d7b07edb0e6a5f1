#include "mp_matrix.h"

#include <stdlib.h>

mp_matrix mp_zeros(size_t rows, size_t columns, mpfr_prec_t bits)
{
    size_t count = rows * columns + 4, bytes = mpfr_custom_get_size(bits);
    mpfr_ptr entries = calloc(count, sizeof *entries + bytes), scratch = entries + count - 4;
    char *limbs = (char *)(entries + count);
    for (size_t k = 0; k < count; k++)
        (mpfr_custom_init_set)(entries + k, MPFR_ZERO_KIND, 0, bits, limbs + k * bytes);
    return (mp_matrix){rows,    columns,     bits,        entries,
                       scratch, scratch + 1, scratch + 2, scratch + 3};
}

mp_matrix mp_identity(size_t n, mpfr_prec_t bits)
{
    mp_matrix m = mp_zeros(n, n, bits);
    for (size_t k = 0; k < n; k++)
        mpfr_set_d(mp_at(&m, k, k), 1, NEAREST);
    return m;
}

mp_matrix mp_transposed(const mp_matrix *m)
{
    mp_matrix t = mp_zeros(m->columns, m->rows, m->bits);
    for (size_t r = 0; r < m->rows; r++)
        for (size_t c = 0; c < m->columns; c++)
            mpfr_set(mp_at(&t, c, r), mp_at(m, r, c), NEAREST);
    return t;
}

void mp_free(mp_matrix *m)
{
    free(m->entries);
    *m = (mp_matrix){0};
}

mp_matrix mp_inner_products(const mp_matrix *left, const mp_matrix *right)
{
    mp_matrix m = mp_zeros(left->columns, right->columns, left->bits);
    for (size_t r = 0; r < m.rows; r++)
        for (size_t c = 0; c < m.columns; c++)
            for (size_t k = 0; k < left->rows; k++) {
                mpfr_mul(m.x, mp_at(left, k, r), mp_at(right, k, c), NEAREST);
                mpfr_add(mp_at(&m, r, c), mp_at(&m, r, c), m.x, NEAREST);
            }
    return m;
}

mpfr_exp_t mp_top(const mp_matrix *m)
{
    mpfr_exp_t top = -8000;
    for (size_t k = 0; k < m->rows * m->columns; k++)
        if (!mpfr_zero_p(m->entries + k) && mpfr_get_exp(m->entries + k) > top)
            top = mpfr_get_exp(m->entries + k);
    return top;
}

void mp_sort(const mp_matrix *values, size_t *columns)
{
    for (size_t k = 0; k < values->columns; k++) {
        size_t place = k;
        for (; place && mpfr_less_p(values->entries + k, values->entries + columns[place - 1]);
             place--)
            columns[place] = columns[place - 1];
        columns[place] = k;
    }
}

/* Each row is multiplied by the least power of two that makes it whole. */
static void make_whole(const mp_matrix *m, size_t r, mpz_ptr row)
{
    mpfr_exp_t bottom = 8000;
    for (mpfr_ptr x = mp_at(m, r, 0); x < mp_at(m, r + 1, 0); x++)
        if (!mpfr_zero_p(x) && mpfr_get_exp(x) - mpfr_min_prec(x) < bottom)
            bottom = mpfr_get_exp(x) - mpfr_min_prec(x);
    for (size_t c = 0; c < m->columns; c++) {
        mpz_init(row + c);
        mpfr_mul_2si(m->x, mp_at(m, r, c), -bottom, NEAREST);
        mpfr_get_z(row + c, m->x, NEAREST);
    }
}

size_t mp_rank(const mp_matrix *m)
{
    size_t n = m->columns, total = m->rows * n, rank = 0;
    mpz_ptr z = calloc(total + 1, sizeof *z), last_pivot = z + total;
    mpz_init_set_ui(last_pivot, 1);
    for (size_t r = 0; r < m->rows; r++)
        make_whole(m, r, z + r * n);
    for (size_t c = 0; c < n; c++) {
        mpz_ptr top = z + rank * n, row = top;
        while (row < z + total && !mpz_sgn(row + c))
            row += n;
        if (row == z + total)
            continue;
        for (size_t k = 0; k < n; k++)
            mpz_swap(top + k, row + k);
        for (row = top + n; row < z + total; row += n)
            for (size_t k = c + 1; k < n; k++) {
                mpz_mul(row + k, row + k, top + c);
                mpz_submul(row + k, row + c, top + k);
                mpz_divexact(row + k, row + k, last_pivot);
            }
        mpz_set(last_pivot, top + c);
        rank++;
    }
    for (size_t k = 0; k <= total; k++)
        mpz_clear(z + k);
    free(z);
    return rank;
}

/* The column `target`, and the row if asked, become themselves times c plus `source` times s. */
static void combine(mp_matrix *m, bool row_too, size_t target, mpfr_ptr c, size_t source,
                    mpfr_ptr s)
{
    for (size_t k = 0; row_too && k < m->columns; k++)
        mpfr_fmma(mp_at(m, target, k), c, mp_at(m, target, k), s, mp_at(m, source, k), NEAREST);
    for (size_t k = 0; k < m->rows; k++)
        mpfr_fmma(mp_at(m, k, target), c, mp_at(m, k, target), s, mp_at(m, k, source), NEAREST);
}

bool mp_reduce(mp_matrix *c, mp_matrix *n, mp_matrix *x)
{
    for (size_t k = 0; k < c->rows; k++)
        for (size_t r = k; r < c->rows; r++) {
            if (mpfr_sgn(mp_at(c, k, k)) <= 0)
                return false;
            if (r == k)
                mpfr_rec_sqrt(c->c, mp_at(c, k, k), NEAREST);
            else
                mpfr_set_d(c->c, 1, NEAREST);
            mpfr_mul_d(c->s, mp_at(c, r, k), r == k ? 0 : -1, NEAREST);
            combine(n, true, r, c->c, k, c->s);
            combine(c, true, r, c->c, k, c->s);
            combine(x, false, r, c->c, k, c->s);
        }
    return true;
}

static void turn(const mp_matrix *m, mpfr_ptr x, mpfr_ptr y)
{
    mpfr_fmms(m->x, m->c, x, m->s, y, NEAREST);
    mpfr_fmma(y, m->s, x, m->c, y, NEAREST);
    mpfr_set(x, m->x, NEAREST);
}

static void rotate(mp_matrix *m, size_t p, size_t q, mp_matrix *x)
{
    mpfr_sub(m->x, mp_at(m, q, q), mp_at(m, p, p), NEAREST);
    mpfr_div_2ui(m->x, m->x, 1, NEAREST);
    mpfr_hypot(m->t, m->x, mp_at(m, p, q), NEAREST);
    mpfr_copysign(m->t, m->t, m->x, NEAREST);
    mpfr_add(m->t, m->t, m->x, NEAREST);
    mpfr_div(m->t, mp_at(m, p, q), m->t, NEAREST);
    mpfr_sqr(m->c, m->t, NEAREST);
    mpfr_add_ui(m->c, m->c, 1, NEAREST);
    mpfr_sqrt(m->c, m->c, NEAREST);
    mpfr_ui_div(m->c, 1, m->c, NEAREST);
    mpfr_mul(m->s, m->t, m->c, NEAREST);

    mpfr_mul(m->x, m->t, mp_at(m, p, q), NEAREST);
    mpfr_sub(mp_at(m, p, p), mp_at(m, p, p), m->x, NEAREST);
    mpfr_add(mp_at(m, q, q), mp_at(m, q, q), m->x, NEAREST);
    mpfr_set_zero(mp_at(m, p, q), 1);
    for (size_t k = 0; k < m->rows; k++)
        if (k != p && k != q)
            turn(m, k < p ? mp_at(m, k, p) : mp_at(m, p, k),
                 k < q ? mp_at(m, k, q) : mp_at(m, q, k));
    for (size_t k = 0; k < x->rows; k++)
        turn(m, mp_at(x, k, p), mp_at(x, k, q));
}

/* Each sweep leaves alone what is far below the largest entry. Rotations by noise within a multiple
 * eigenvalue would else slow the convergence. */
void mp_diagonalize(mp_matrix *m, mpfr_exp_t floor, mp_matrix *x)
{
    for (mpfr_exp_t top = mp_top(m);;) {
        mpfr_exp_t largest = floor;
        for (size_t p = 0; p < m->rows; p++)
            for (size_t q = p + 1; q < m->rows; q++)
                if (!mpfr_zero_p(mp_at(m, p, q)) && mpfr_get_exp(mp_at(m, p, q)) > largest)
                    largest = mpfr_get_exp(mp_at(m, p, q));
        if (largest == floor)
            return;
        mpfr_exp_t threshold = largest - 4 - (top - largest) / 2;
        for (size_t p = 0; p < m->rows; p++)
            for (size_t q = p + 1; q < m->rows; q++)
                if (!mpfr_zero_p(mp_at(m, p, q)) && mpfr_get_exp(mp_at(m, p, q)) > floor &&
                    (largest >= top || mpfr_get_exp(mp_at(m, p, q)) > threshold))
                    rotate(m, p, q, x);
    }
}
