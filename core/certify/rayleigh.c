#include "certify/rayleigh.h"

#include "support/memory.h"

static bj_wide entry(const bj_congruence *form, size_t i, size_t j)
{
    return form->form[bj_max(i, j) + bj_min(i, j) * form->n] * form->c[i] * form->c[j];
}

/* Each other vector moves the eigenvalue by coupling^2 / gap, and by no more than the coupling. */
static bj_wide quotient_error(const bj_congruence *s, const bj_congruence *m,
                              const bj_wide *quotients, size_t j)
{
    bj_wide own = quotients[j], error = bj_congruence_error(s, j, j) * bj_square(s->c[j]);
    for (size_t i = 0; i < s->n; i++) {
        bj_wide coupling = fabsl(entry(s, i, j) - own * entry(m, i, j));
        bj_wide gap = fabsl(quotients[i] - own);
        if (i != j)
            error += coupling < gap ? coupling * coupling / gap : coupling;
    }
    return error;
}

bj_status bj_prefer_quotients(const bj_congruence *s, const bj_congruence *m, const bj_team *team,
                              bj_wide *values)
{
    BJ_SCOPED bj_wide *quotients = bj_allocate(s->n, sizeof *quotients);
    if (!quotients)
        return BJ_OUT_OF_MEMORY;
    for (size_t j = 0; j < s->n; j++)
        quotients[j] = entry(s, j, j) / entry(m, j, j);
#pragma omp parallel for num_threads(team->threads)
    for (size_t j = 0; j < s->n; j++) {
        bj_wide better = quotients[j], error = quotient_error(s, m, quotients, j);
        /* A larger estimate shows a basis too poor for perturbation theory. */
        if (error < 0x1p-38L * fabsl(better) && fabsl(values[j] - better) > 4 * error)
            values[j] = better;
    }
    return BJ_OK;
}
