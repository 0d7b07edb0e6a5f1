#include "api/pages.h"

#include <malloc.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    LARGE_BYTES = 4 << 20
};

/* The advice covers the block's whole mapping, since realloc() could not move a split one. */
void *api_on_huge_pages(void *block)
{
    size_t size = malloc_usable_size(block);
    if (size >= LARGE_BYTES) {
        size_t offset = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - offset, offset + size, MADV_HUGEPAGE);
    }
    return block;
}
