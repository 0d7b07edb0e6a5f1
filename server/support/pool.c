#include "server/support/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>

struct thread_pool {
    pthread_mutex_t mutex;
    pthread_cond_t posted;
    STAILQ_HEAD(, pool_task) tasks;
    size_t backlog;
    bool stopping;
    size_t thread_count;
    pthread_t threads[];
};

static pool_task *next_task(thread_pool *pool)
{
    pthread_mutex_lock(&pool->mutex);
    while (!pool->backlog && !pool->stopping)
        pthread_cond_wait(&pool->posted, &pool->mutex);
    pool_task *task = STAILQ_FIRST(&pool->tasks);
    if (task) {
        STAILQ_REMOVE_HEAD(&pool->tasks, link);
        pool->backlog--;
    }
    pthread_mutex_unlock(&pool->mutex);
    return task;
}

static void *run_tasks(void *pool)
{
    for (pool_task *task; (task = next_task(pool));)
        task->run(task->context);
    return NULL;
}

thread_pool *pool_start(const char *name, size_t threads)
{
    thread_pool *pool = calloc(1, sizeof *pool + threads * sizeof(pthread_t));
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->posted, NULL);
    STAILQ_INIT(&pool->tasks);
    while (pool->thread_count < threads) {
        if (pthread_create(&pool->threads[pool->thread_count], NULL, run_tasks, pool) != 0) {
            pool_stop(pool);
            return NULL;
        }
        pthread_setname_np(pool->threads[pool->thread_count++], name);
    }
    return pool;
}

void pool_defer_to_posters(thread_pool *pool)
{
    for (size_t k = 0; k < pool->thread_count; k++)
        pthread_setschedparam(pool->threads[k], SCHED_BATCH, &(struct sched_param){0});
}

void pool_post(thread_pool *pool, pool_task *task)
{
    pthread_mutex_lock(&pool->mutex);
    pool_task *before = NULL;
    for (pool_task *each = STAILQ_FIRST(&pool->tasks); each && each->rank <= task->rank;
         each = STAILQ_NEXT(each, link))
        before = each;
    if (before)
        STAILQ_INSERT_AFTER(&pool->tasks, before, task, link);
    else
        STAILQ_INSERT_HEAD(&pool->tasks, task, link);
    pool->backlog++;
    pthread_cond_signal(&pool->posted);
    pthread_mutex_unlock(&pool->mutex);
}

size_t pool_backlog(thread_pool *pool)
{
    pthread_mutex_lock(&pool->mutex);
    size_t backlog = pool->backlog;
    pthread_mutex_unlock(&pool->mutex);
    return backlog;
}

void pool_stop(thread_pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->mutex);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->posted);
    pthread_mutex_unlock(&pool->mutex);
    for (size_t k = 0; k < pool->thread_count; k++)
        pthread_join(pool->threads[k], NULL);
    free(pool);
}
