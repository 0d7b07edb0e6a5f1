#include "support/depot.h"

#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

#include <blockjacobi/task.h>

enum {
    MAX_BLOCKS = 32
};

static struct {
    pthread_mutex_t mutex;
    atomic_size_t limit; /* While it is 0, nobody takes the mutex. */
    size_t bytes, count;
    void *blocks[MAX_BLOCKS]; /* The oldest first. */
} depot = {.mutex = PTHREAD_MUTEX_INITIALIZER};

/* What aligning has added beyond this was never touched. */
static size_t size_of(void *block)
{
    return malloc_usable_size(block) / BJ_HUGE_PAGE * BJ_HUGE_PAGE;
}

static void *take_out(size_t index)
{
    void *block = depot.blocks[index];
    depot.bytes -= size_of(block);
    depot.count--;
    for (size_t k = index; k < depot.count; k++)
        depot.blocks[k] = depot.blocks[k + 1];
    depot.blocks[depot.count] = NULL;
    return block;
}

static void shrink_to(size_t bytes)
{
    while (depot.bytes > bytes || depot.count == MAX_BLOCKS)
        free(take_out(0));
}

void bj_keep_memory(size_t bytes)
{
    if (bytes == depot.limit)
        return;
    pthread_mutex_lock(&depot.mutex);
    depot.limit = bytes;
    shrink_to(bytes);
    pthread_mutex_unlock(&depot.mutex);
}

void bj_depot_put(void *block)
{
    size_t size = size_of(block);
    if (size > depot.limit) {
        free(block);
        return;
    }
    pthread_mutex_lock(&depot.mutex);
    depot.blocks[depot.count++] = block;
    depot.bytes += size;
    shrink_to(depot.limit);
    pthread_mutex_unlock(&depot.mutex);
}

void *bj_depot_take(size_t bytes)
{
    if (!depot.limit)
        return NULL;
    pthread_mutex_lock(&depot.mutex);
    void *block = NULL;
    bool exceeds_all = true;
    for (size_t k = depot.count; !block && k-- > 0;) {
        size_t size = size_of(depot.blocks[k]);
        exceeds_all = exceeds_all && bytes > size;
        block = size == bytes ? take_out(k) : NULL;
    }
    if (exceeds_all)
        shrink_to(0);
    pthread_mutex_unlock(&depot.mutex);
    return block;
}
