#include "support/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "support/numbers.h"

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
    if (bytes < HUGE_PAGE / 2 || bytes > SIZE_MAX / 2)
        return posix_memalign(&memory, CACHE_LINE, bytes ? bytes : 1) ? NULL : memory;
    /* Faulting in even the last megabyte by small pages can cost more than a pass over it all. */
    bytes = bj_round_up(bytes, HUGE_PAGE);
    if (posix_memalign(&memory, HUGE_PAGE, bytes))
        return NULL;
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

size_t bj_allocation(size_t count, size_t size)
{
    size_t bytes = count * size;
    return (bytes < HUGE_PAGE / 2 ? bytes : bj_round_up(bytes, HUGE_PAGE)) + CACHE_LINE;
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
