#include "basis/end.h"

#include <string.h>

#include "matrix/real_lapack.h"

enum {
    SMALLEST_ORDER = 128,
    MOST_VALUES = 768, /* LAPACK finds them on one thread, and cannot be cancelled meanwhile. */
    LEAST_MARGIN = 16,
};

/* The vectors' bounds grow as the gap to what is left out shrinks. */
static size_t with_margin(size_t wanted)
{
    return wanted + bj_max(LEAST_MARGIN, wanted / 2);
}

bool bj_is_short_end(size_t wanted, size_t n)
{
    return n >= SMALLEST_ORDER && with_margin(wanted) + LEAST_MARGIN <= bj_min(n / 2, MOST_VALUES);
}

/* By Sturm's sequence. */
static size_t count_below(const bj_tridiagonal *t, bj_wide x)
{
    size_t count = 0;
    bj_wide pivot = 1;
    for (size_t k = 0; k < t->n; k++) {
        pivot = t->diagonal[k] - x - (k ? bj_square(t->below[k - 1]) / pivot : 0);
        pivot = pivot == 0 ? -DBL_MIN : pivot;
        count += pivot < 0;
    }
    return count;
}

/* Of the values from the end inwards, it keeps those before the widest gap near the margin. */
static size_t cut_at_widest_gap(const double *values, size_t found, const bj_end *end, double *next)
{
    size_t best = 0;
    double widest = -1;
    for (size_t count = with_margin(end->wanted); count < found; count++) {
        size_t beyond = end->is_top ? found - 1 - count : count;
        double gap = fabs(values[beyond] - values[end->is_top ? beyond + 1 : beyond - 1]);
        if (gap > widest)
            widest = gap, best = count, *next = values[beyond];
    }
    return best;
}

bj_status bj_solve_end(const bj_tridiagonal *t, bj_wide scale, const bj_wish *wish, bj_end *end,
                       bj_wide *values, double *vectors)
{
    size_t n = t->n;
    size_t from_bottom = bj_min(wish->last + 1, count_below(t, scale * wish->high));
    size_t from_top = n - bj_max(wish->first, count_below(t, scale * wish->low));
    *end = (bj_end){.wanted = bj_min(from_bottom, from_top), .is_top = from_top < from_bottom};
    if (!bj_is_short_end(end->wanted, n))
        return BJ_OK;
    size_t found = with_margin(end->wanted) + LEAST_MARGIN;
    BJ_SCOPED double *all = bj_allocate(n, sizeof *all);
    BJ_NEED(all);
    bj_status status = bj_solve_tridiagonal_part(t->diagonal, t->below, end->is_top ? n - found : 0,
                                                 all, bj_packed(vectors, n, found));
    if (status)
        return status == BJ_NUMERICAL_FAILURE ? BJ_OK : status;

    double next = 0;
    end->count = cut_at_widest_gap(all, found, end, &next);
    end->next = next / scale;
    size_t first = end->is_top ? found - end->count : 0;
    memmove(vectors, vectors + first * n, end->count * n * sizeof *vectors);
    for (size_t k = 0; k < end->count; k++)
        values[k] = all[first + k] / scale;
    return BJ_OK;
}
