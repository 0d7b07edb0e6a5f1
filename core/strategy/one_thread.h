/* OpenBLAS takes its thread count from the calling thread's OpenMP setting. */
#ifndef BJ_STRATEGY_ONE_THREAD_H
#define BJ_STRATEGY_ONE_THREAD_H

#include <omp.h>

/* Returns the setting to restore. */
static inline int bj_one_thread_begin(void)
{
    int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    return threads;
}

static inline void bj_one_thread_end(int threads)
{
    omp_set_num_threads(threads);
}

#endif
