#include "api/mirror.h"

/* Rows that are filled together, so that each cache line is fetched once. */
#define STRIP 16

/* Entry (i, j) of the half that is given, with i > j, is at i * down + j * across. */
static void mirror_part(double *a, size_t n, size_t down, size_t across, size_t part,
                        api_symmetry symmetry)
{
    for (size_t left = 0; left < n; left += STRIP)
        for (size_t i = left + 1; i < n; i++)
            for (size_t j = left; j < left + STRIP && j < i; j++)
                a[j * down + i * across] = mirror_image(a[i * down + j * across], part, symmetry);
}

void mirror_matrices(double *entries, size_t members, size_t n, bool is_complex, triangle from,
                     api_symmetry symmetry)
{
    size_t width = is_complex ? 2 : 1, row = n * width;
    size_t down = from == LOWER_TRIANGLE ? row : width;
    size_t across = from == LOWER_TRIANGLE ? width : row;
    for (size_t member = 0; member < members; member++)
        for (size_t part = 0; part < width; part++)
            mirror_part(entries + member * n * row + part, n, down, across, part, symmetry);
}
