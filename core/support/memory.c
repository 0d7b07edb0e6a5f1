#include "support/memory.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "support/depot.h"
#include "support/numbers.h"

enum {
    CACHE_LINE = 64,
    CACHED = 1024,
    SMALL = 512 << 10,
    MAX_SPARES = 8,
};

static _Thread_local struct {
    unsigned users;
    size_t count;
    void *blocks[MAX_SPARES];
    size_t credit; /* Bytes that were given back to make room, and are not yet taken again. */
} spares;

/* The smallest that will do, unless even that is more than twice as large. */
static void *take_spare(size_t bytes)
{
    size_t best = spares.count, least = 2 * bytes + BJ_HUGE_PAGE;
    for (size_t k = 0; k < spares.count; k++) {
        size_t size = malloc_usable_size(spares.blocks[k]);
        if (bytes <= size && size < least)
            best = k, least = size;
    }
    if (best == spares.count)
        return NULL;
    void *block = spares.blocks[best];
    spares.blocks[best] = spares.blocks[--spares.count];
    return block;
}

static void make_room(size_t bytes)
{
    while (spares.count && spares.credit < bytes) {
        spares.credit += malloc_usable_size(spares.blocks[--spares.count]);
        free(spares.blocks[spares.count]);
    }
    spares.credit -= bj_min(spares.credit, bytes);
}

static bool is_large(void *block)
{
    return block && (uintptr_t)block % BJ_HUGE_PAGE == 0 &&
           malloc_usable_size(block) >= BJ_HUGE_PAGE;
}

void bj_start_reusing_memory(void)
{
    spares.users++;
}

void bj_free_spare_memory(void)
{
    make_room(SIZE_MAX);
}

void bj_stop_reusing_memory(void)
{
    if (--spares.users)
        return;
    while (spares.count)
        bj_depot_put(spares.blocks[--spares.count]);
    spares.credit = 0;
}

void *bj_allocate(size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return NULL;
    void *memory = NULL;
    if (bytes < BJ_HUGE_PAGE / 2 || bytes > SIZE_MAX / 2) {
        make_room(bytes < SMALL ? 0 : bytes);
        /* glibc keeps a cache of small blocks, but not for those that must be aligned further. */
        size_t alignment = bytes <= CACHED ? _Alignof(max_align_t) : CACHE_LINE;
        return posix_memalign(&memory, alignment, bytes ? bytes : 1) ? NULL : memory;
    }
    /* Faulting in even the last megabyte by small pages can cost more than a pass over it all. */
    bytes = bj_round_up(bytes, BJ_HUGE_PAGE);
    if ((memory = take_spare(bytes)))
        return memory;
    make_room(bytes);
    if ((memory = bj_depot_take(bytes)))
        return memory;
    if (posix_memalign(&memory, BJ_HUGE_PAGE, bytes))
        return NULL;
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

size_t bj_allocation(size_t count, size_t size)
{
    size_t bytes = count * size;
    return (bytes < BJ_HUGE_PAGE / 2 ? bytes : bj_round_up(bytes, BJ_HUGE_PAGE)) + CACHE_LINE;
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
    if (!is_large(pointer))
        free(pointer);
    else if (spares.users && spares.count < MAX_SPARES)
        spares.blocks[spares.count++] = pointer;
    else
        bj_depot_put(pointer);
    memcpy(address_of_pointer, &null, sizeof null);
}
