#include "server/jobs/triangle.h"

#include <string.h>

/* Rows that are mirrored together, so that each cache line is fetched once. */
enum {
    STRIP = 16
};

size_t triangle_bytes(size_t n, size_t count)
{
    return count * (n * (n + 1) / 2) * sizeof(double);
}

void triangle_pack(double *matrices, size_t n, size_t count)
{
    double *packed = matrices;
    for (size_t row = 0; row < count * n; row++) {
        size_t length = row % n + 1;
        memmove(packed, matrices + row * n, length * sizeof(double));
        packed += length;
    }
}

static void mirror(double *a, size_t n)
{
    for (size_t top = 0; top < n; top += STRIP)
        for (size_t j = top + 1; j < n; j++)
            for (size_t i = top; i < top + STRIP && i < j; i++)
                a[i * n + j] = a[j * n + i];
}

void triangle_unpack(double *matrices, size_t n, size_t count)
{
    const double *packed = matrices + triangle_bytes(n, count) / sizeof(double);
    for (size_t row = count * n; row-- > 0;) {
        size_t length = row % n + 1;
        packed -= length;
        memmove(matrices + row * n, packed, length * sizeof(double));
    }
    for (size_t k = 0; k < count; k++)
        mirror(matrices + k * n * n, n);
}
