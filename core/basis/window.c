#include "basis/window.h"

#include <string.h>

#include "matrix/real_lapack.h"

/* The tests compile this file again, so as to have windows at small orders. */
#ifndef BJ_WINDOW_MARGIN
#define BJ_WINDOW_MARGIN 16
#endif

enum {
    LEAST_MARGIN = BJ_WINDOW_MARGIN,
    SMALLEST_ORDER = LEAST_MARGIN > 1 ? 128 : 2,
    ALWAYS_FEW = 80,
    MOST_VALUES = 768, /* LAPACK finds them on one thread, and cannot be cancelled meanwhile. */
};

typedef struct {
    size_t first, end;
} places;

/* The vectors' bounds grow as the gap to what is left out shrinks. */
static size_t margin_for(places wanted)
{
    return bj_max(LEAST_MARGIN, (wanted.end - wanted.first) / 4);
}

static places widened(places p, size_t by, size_t n)
{
    return (places){p.first - bj_min(p.first, by), bj_min(p.end + by, n)};
}

/* With the margins, and beyond them the values among which a wide gap is sought. */
static places places_to_find(places wanted, size_t n)
{
    return widened(wanted, margin_for(wanted) + LEAST_MARGIN, n);
}

bool bj_is_worth_a_window(size_t first, size_t end, size_t n)
{
    places found = places_to_find((places){first, end}, n);
    size_t most = bj_min(bj_max(ALWAYS_FEW, n / 4), bj_min(MOST_VALUES, n - 1));
    return n >= SMALLEST_ORDER && found.end - found.first <= most;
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

/* The index from `first` to `last` whose value is farthest from the one before it. */
static size_t widest_gap(const double *values, size_t first, size_t last)
{
    size_t best = first;
    for (size_t k = first; k <= last; k++)
        best = values[k] - values[k - 1] > values[best] - values[best - 1] ? k : best;
    return best;
}

/* Narrower gaps would drown in the rounding errors of the proof, which are larger in the middle. */
static bool is_set_apart(const bj_tridiagonal *t, const double *values, places kept)
{
    double norm = 0, n = (double)t->n;
    for (size_t k = 0; k < t->n; k++)
        norm = bj_larger(fabs(t->diagonal[k]) + (k ? fabs(t->below[k - 1]) : 0), norm);
    double least = BJ_UNIT_ROUNDOFF * norm * n * n * (kept.first && kept.end < t->n ? n / 8 : 1);
    return (!kept.first || values[kept.first] - values[kept.first - 1] > least) &&
           (kept.end == t->n || values[kept.end] - values[kept.end - 1] > least);
}

bj_status bj_solve_window(const bj_tridiagonal *t, bj_wide scale, bj_wish wish,
                          bj_spectral_window *window, bj_wide *values, double *vectors)
{
    size_t n = t->n;
    places wanted = {bj_max(wish.first, count_below(t, scale * wish.low)),
                     bj_min(wish.end, count_below(t, scale * wish.high))};
    wanted.first = bj_min(wanted.first, wanted.end);
    *window = (bj_spectral_window){0};
    if (!bj_is_worth_a_window(wanted.first, wanted.end, n))
        return BJ_OK;
    places found = places_to_find(wanted, n), kept = widened(wanted, margin_for(wanted), n);
    BJ_SCOPED double *all = bj_allocate(2 * n, sizeof *all);
    BJ_NEED(all);
    bj_status status =
        bj_solve_tridiagonal_part(t->diagonal, t->below, found.first, all + found.first,
                                  bj_packed(vectors, n, found.end - found.first));
    if (status)
        return status == BJ_NUMERICAL_FAILURE ? BJ_OK : status;

    kept.first = found.first ? widest_gap(all, found.first + 1, kept.first) : 0;
    kept.end = found.end < n ? widest_gap(all, kept.end, found.end - 1) : n;
    if (!is_set_apart(t, all, kept))
        return BJ_OK;
    *window = (bj_spectral_window){
        kept.end - kept.first,
        {kept.first, n - kept.end},
        {wanted.first - kept.first, kept.end - wanted.end},
        {kept.first ? all[kept.first - 1] / scale : 0, kept.end < n ? all[kept.end] / scale : 0},
    };
    memmove(vectors, vectors + (kept.first - found.first) * n, window->count * n * sizeof *vectors);
    for (size_t k = 0; k < window->count; k++)
        values[k] = all[kept.first + k] / scale;
    return BJ_OK;
}
