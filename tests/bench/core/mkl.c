/* MKL as a peer, without linking it: its names would clash with OpenBLAS's. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "peers.h"
#include "problems.h"

typedef void dsyevd_fn(const char *job, const char *triangle, const int *n, double *a,
                       const int *stride, double *values, double *work, const int *work_size,
                       int *integers, const int *integer_count, int *info);

static dsyevd_fn *dsyevd;

bool has_mkl(void)
{
    if (dsyevd)
        return true;
    const char *file = getenv("JACOBID_MKL");
    /* On our OpenMP threads, for a second pool would spin beside them. */
    setenv("MKL_THREADING_LAYER", "GNU", 0);
    void *library = dlopen(file ? file : "libmkl_rt.so", RTLD_NOW | RTLD_LOCAL);
    /* OpenBLAS has no such name without the underscore, so this cannot lead into it. */
    void *routine = library ? dlsym(library, "dsyevd") : NULL;
    memcpy(&dsyevd, &routine, sizeof dsyevd);
    return dsyevd != NULL;
}

bool peer_mkl_dsyevd(const peer_problem *p)
{
    if (!has_mkl())
        return false;
    double wanted = 0;
    int query = -1, count = 0, info = 0;
    dsyevd("V", "L", &p->n, p->a, &p->n, p->values, &wanted, &query, &count, &query, &info);
    if (info)
        return false;
    int size = (int)wanted;
    double *work = zeros((size_t)size);
    void *integers = zeros((size_t)count);
    dsyevd("V", "L", &p->n, p->a, &p->n, p->values, work, &size, integers, &count, &info);
    free(work);
    free(integers);
    return !info;
}
