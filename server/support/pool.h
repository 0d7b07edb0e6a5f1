/* Threads that run tasks by rank, and else in the order they were posted. A task is a member of its
 * owner's struct, so posting never fails, and the queue is no longer than there are owners. */
#ifndef JACOBID_SUPPORT_POOL_H
#define JACOBID_SUPPORT_POOL_H

#include <stddef.h>
#include <sys/queue.h>

typedef struct pool_task {
    void (*run)(void *context);
    void *context;
    size_t rank; /* The lowest goes first. */
    STAILQ_ENTRY(pool_task) link;
} pool_task;

typedef struct thread_pool thread_pool;

/* `name` shows in top and gdb: at most 15 characters. NULL on failure. */
thread_pool *pool_start(const char *name, size_t threads);

/* Keeps its threads from taking the core of the thread that wakes them. Their share of the
 * processor stays the same. */
void pool_defer_to_posters(thread_pool *pool);

void pool_post(thread_pool *pool, pool_task *task);

/* Tasks that have not started. */
size_t pool_backlog(thread_pool *pool);

/* Runs the remaining tasks and frees the pool. NULL is allowed. */
void pool_stop(thread_pool *pool);

#endif
