/* Arb as a peer, where the build has found it. */
#include "peers.h"

#ifdef HAVE_ARB
#include <acb_mat.h>
#include <omp.h>

bool has_arb(void)
{
    return true;
}

bool peer_arb(const peer_problem *p)
{
    slong n = p->n;
    acb_mat_t a, guessed_vectors, vectors;
    acb_mat_init(a, n, n);
    acb_mat_init(guessed_vectors, n, n);
    acb_mat_init(vectors, n, n);
    acb_ptr guessed = _acb_vec_init(n), values = _acb_vec_init(n);
    for (slong k = 0; k < n * n; k++)
        acb_set_d(acb_mat_entry(a, k % n, k / n), p->a[k]);

    flint_set_num_threads(omp_get_max_threads());
    acb_mat_approx_eig_qr(guessed, NULL, guessed_vectors, a, NULL, 0, p->bits);
    bool solved = acb_mat_eig_simple(values, NULL, vectors, a, guessed, guessed_vectors, p->bits);
    slong around_zero = 0;
    for (slong k = 0; solved && k < n; k++) {
        if (acb_contains_zero(values + k))
            solved = ++around_zero == 1;
        else
            solved = acb_rel_accuracy_bits(values + k) >= 53;
    }

    _acb_vec_clear(guessed, n);
    _acb_vec_clear(values, n);
    acb_mat_clear(a);
    acb_mat_clear(guessed_vectors);
    acb_mat_clear(vectors);
    return solved;
}
#else
bool has_arb(void)
{
    return false;
}

bool peer_arb(const peer_problem *p)
{
    (void)p;
    return false;
}
#endif
