#ifndef JACOBID_SUPPORT_CLOCK_H
#define JACOBID_SUPPORT_CLOCK_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    TIMESTAMP_SIZE = 32
};

/* Seconds on a clock that never jumps. Deadlines are measured on it. */
double clock_seconds(void);

/* Milliseconds since 1970, and their RFC 3339 form in UTC. */
int64_t clock_wall_ms(void);
void clock_format(int64_t wall_ms, char text[TIMESTAMP_SIZE]);

void clock_sleep(double seconds);

/* pthread_cond_wait() that returns false once `deadline` has passed. */
bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double deadline);

#endif
