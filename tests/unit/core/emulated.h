/* Vectors as wide as AVX-512's, which the compiler emulates, so that the source for them is tested
 * on processors that lack them too. */
#ifndef TESTS_CORE_EMULATED_H
#define TESTS_CORE_EMULATED_H

#include <math.h>

#define LANES 8
typedef double emulated_lanes __attribute__((vector_size(LANES * sizeof(double))));

#define EMULATE(name, parameters, result)                                                          \
    static inline __attribute__((always_inline)) emulated_lanes name parameters                    \
    {                                                                                              \
        emulated_lanes out = {0};                                                                  \
        for (int lane = 0; lane < LANES; lane++)                                                   \
            out[lane] = (result);                                                                  \
        return out;                                                                                \
    }
#ifdef EMULATE_UNFUSED /* To get the bits of plain C. */
#define lanes_fma(a, b, c) ((a) * (b) + (c))
#else
EMULATE(lanes_fma, (emulated_lanes a, emulated_lanes b, emulated_lanes c),
        fma(a[lane], b[lane], c[lane]))
#endif
EMULATE(lanes_sqrt, (emulated_lanes x), sqrt(x[lane]))
EMULATE(lanes_swap, (emulated_lanes x), x[lane ^ 1])
EMULATE(lanes_max, (emulated_lanes x, emulated_lanes y), x[lane] > y[lane] ? x[lane] : y[lane])
EMULATE(lanes_min, (emulated_lanes x, emulated_lanes y), x[lane] < y[lane] ? x[lane] : y[lane])

#endif
