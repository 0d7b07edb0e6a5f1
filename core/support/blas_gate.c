#include "support/blas_gate.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <cblas.h>

static pthread_once_t opened = PTHREAD_ONCE_INIT;
static sem_t seats;

/* We link the OpenMP build, but a host program may have loaded the pthread one under the same name.
 * That has one thread count for the whole process, so it is lowered while any of us is inside. */
static struct {
    bool is_loaded;
    pthread_mutex_t mutex;
    unsigned inside;
    int hosts_threads;
} pthread_build = {.mutex = PTHREAD_MUTEX_INITIALIZER};

/* The table has two buffers for each of MAX_THREADS, and OpenBLAS's own threads keep up to half. A
 * build that names no limit is single-threaded, and may have no locks. */
unsigned bj_blas_seats(const char *description)
{
    static const char label[] = "MAX_THREADS=";
    const char *found = strstr(description, label);
    long limit = found ? strtol(found + strlen(label), NULL, 10) : 1;
    return limit > 1 ? (unsigned)limit : 1;
}

static void open_gate(void)
{
    sem_init(&seats, false, bj_blas_seats(openblas_get_config()));
    pthread_build.is_loaded = openblas_get_parallel() == OPENBLAS_THREAD;
}

int bj_enter_blas(void)
{
    pthread_once(&opened, open_gate);
    while (sem_wait(&seats) != 0) /* A signal's handler ran. */
        ;
    if (pthread_build.is_loaded) {
        pthread_mutex_lock(&pthread_build.mutex);
        if (pthread_build.inside++ == 0) {
            pthread_build.hosts_threads = openblas_get_num_threads();
            openblas_set_num_threads(1);
        }
        pthread_mutex_unlock(&pthread_build.mutex);
    }
    return 0;
}

void bj_leave_blas(const int *seat)
{
    (void)seat;
    if (pthread_build.is_loaded) {
        pthread_mutex_lock(&pthread_build.mutex);
        if (--pthread_build.inside == 0)
            openblas_set_num_threads(pthread_build.hosts_threads);
        pthread_mutex_unlock(&pthread_build.mutex);
    }
    sem_post(&seats);
}
