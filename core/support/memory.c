#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
};

void *bj_allocate(size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return NULL;
    void *memory = NULL;
    if (posix_memalign(&memory, bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE, bytes ? bytes : 1))
        return NULL;
    /* Faulting a matrix in by small pages takes longer than several passes over it. */
    if (bytes >= HUGE_PAGE)
        (void)madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

void *bj_allocate_zeros(size_t count, size_t size)
{
    void *memory = bj_allocate(count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void bj_release(void *address_of_pointer)
{
    void *pointer = NULL, *null = NULL;
    memcpy(&pointer, address_of_pointer, sizeof pointer);
    free(pointer);
    memcpy(address_of_pointer, &null, sizeof null);
}
