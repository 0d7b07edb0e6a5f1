/* Plain threads that end with the loop. An OpenMP team would spin on afterwards, on cores that the
 * solver or the connection needs next. */
#include "api/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

#define MAX_HELPERS 15

typedef struct loop {
    bool (*step)(void *context, size_t index);
    void *context;
    size_t batch;
    atomic_size_t next;
    atomic_size_t end; /* Falls to the lowest index that failed. */
} loop;

static void lower_end(loop *work, size_t index)
{
    size_t end = work->end;
    while (index < end && !atomic_compare_exchange_weak(&work->end, &end, index))
        continue;
}

static void *take_batches(void *argument)
{
    loop *work = argument;
    size_t first;
    while ((first = atomic_fetch_add(&work->next, work->batch)) < work->end)
        for (size_t k = first; k < first + work->batch && k < work->end; k++)
            if (!work->step(work->context, k))
                lower_end(work, k);
    return NULL;
}

size_t api_parallel_for(size_t count, unsigned threads, bool (*step)(void *context, size_t index),
                        void *context)
{
    loop work = {.step = step, .context = context, .batch = count / 128 + 1, .end = count};
    pthread_t helpers[MAX_HELPERS];
    size_t started = 0;
    /* If a thread cannot start, the others do its share. */
    while (started < MAX_HELPERS && started + 1 < threads && started + 1 < count &&
           pthread_create(&helpers[started], NULL, take_batches, &work) == 0)
        started++;
    take_batches(&work);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
    return work.end;
}
