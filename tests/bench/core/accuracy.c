/* Prints the worst relative error of any eigenvalue, for each solver on each kind of matrix. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "matrices.h"
#include "peers.h"
#include "reference.h"

/* The fourth difference, with a stiffness that varies along the beam. */
static double *beam(bj_random *random, size_t n)
{
    const double stencil[] = {1, -2, 1};
    double *a = zero_matrix(n);
    for (size_t end = 0; end < n; end++) {
        double stiffness = draw_uniform(random, 1, 2);
        for (size_t k = 0; k < 9; k++)
            if (k / 3 <= end && k % 3 <= end)
                a[(end - k / 3) * n + end - k % 3] += stiffness * stencil[k / 3] * stencil[k % 3];
    }
    return a;
}

static double *outer_product(bj_random *random, size_t n)
{
    double *x = noise_matrix(random, n), *a = zero_matrix(n);
    for (size_t k = 0; k < n * n; k++)
        a[k] = x[k / n] * x[k % n];
    free(x);
    return a;
}

/* Its two smallest eigenvalues are about 1e-3^(n / 2), though its rows are of one size. */
static double *chain(size_t n)
{
    double *a = zero_matrix(n);
    for (size_t k = 0; k + 1 < n; k++)
        a[k * n + k + 1] = a[(k + 1) * n + k] = k % 2 ? 1 : 1e-3;
    return a;
}

static void print_peer(peer_solver *peer, size_t n, const double *a, const exact_value *exact)
{
    double *copy = memcpy(zero_matrix(n), a, n * n * sizeof *a), *values = zero_matrix(n);
    if (peer(&(peer_problem){(int)n, (int)n, copy, .values = values}))
        printf(" %.0e |", worst_relative_error(n, exact, values));
    else
        printf(" no factor |");
    free(copy);
    free(values);
}

static void print_row(const char *name, size_t n, double *a)
{
    const bj_method methods[] = {BJ_JACOBI, BJ_J_JACOBI, BJ_PRECONDITIONED, BJ_AUTO};
    bj_problem problem = {n, .a = a};
    exact_value *exact = exact_spectrum(&problem);
    printf("| %s | %zu |", name, n);
    print_peer(peer_dsyevd, n, a, exact);
    print_peer(peer_cholesky_dgejsv, n, a, exact);
    for (size_t k = 0; k < sizeof methods / sizeof *methods; k++) {
        bj_options options = bj_default_options();
        options.method = methods[k];
        bj_result result;
        if (bj_solve(&problem, &options, NULL, &result, NULL))
            abort();
        printf(" %.0e |", worst_relative_error(n, exact, result.eigenvalues));
        if (methods[k] == BJ_AUTO)
            printf(" %.0e |\n", widest_relative_bound(n, exact, result.error_bounds));
        bj_result_free(&result);
    }
    free(exact);
    free(a);
}

int main(void)
{
    bj_random *r = &(bj_random){1};
    puts("| matrix | n | `dsyevd` | Cholesky + `dgejsv` | `jacobi` | `j-jacobi` | `preconditioned` "
         "| `auto` | `auto`'s bound |\n|---|---:|---:|---:|---:|---:|---:|---:|---:|");
    print_row("random", 60, noise_matrix(r, 60));
    print_row("beam", 150, beam(r, 150));
    print_row("condition 1e12", 60, conditioned_matrix(r, 60, 12, false));
    print_row("condition 1e14, indefinite", 60, conditioned_matrix(r, 60, 14, true));
    print_row("Hilbert", 12, hilbert_matrix(12));
    print_row("Hilbert", 40, hilbert_matrix(40));
    print_row("rounded outer product", 40, outer_product(r, 40));
    print_row("graded over 60 decades", 40, grade(r, 40, 60, conditioned_matrix(r, 40, 1, false)));
    print_row("the same, indefinite", 40, grade(r, 40, 60, conditioned_matrix(r, 40, 1, true)));
    print_row("the same, with H of condition 1e12", 40,
              grade(r, 40, 60, conditioned_matrix(r, 40, 12, true)));
    print_row("graded over 280 decades", 40,
              grade(r, 40, 280, conditioned_matrix(r, 40, 1, false)));
    print_row("chain of condition 1e60, not graded", 40, chain(40));
    puts("");
    return 0;
}
