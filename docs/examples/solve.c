/* cc solve.c $(pkg-config --cflags --libs blockjacobi) */
#include <stdio.h>

#include <blockjacobi/solve.h>

int main(void)
{
    const double a[] = {4, 1, 0, 1, 3, 1, 0, 1, 2};
    const bj_problem problem = {.n = 3, .a = a};
    bj_options options = bj_default_options();
    options.vectors = false;

    bj_result result;
    bj_error error;
    if (bj_solve(&problem, &options, NULL, &result, &error) != BJ_OK) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }
    for (size_t k = 0; k < result.n; k++)
        printf("%.17g +- %.1e\n", result.eigenvalues[k], result.error_bounds[k]);
    bj_result_free(&result);
    return 0;
}
