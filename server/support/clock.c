#include "server/support/clock.h"

#include <errno.h>
#include <stdio.h>
#include <time.h>

static struct timespec to_timespec(double seconds)
{
    time_t whole = (time_t)seconds;
    return (struct timespec){whole, (long)((seconds - (double)whole) * 1e9)};
}

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int64_t clock_wall_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void clock_format(int64_t wall_ms, char text[TIMESTAMP_SIZE])
{
    time_t seconds = (time_t)(wall_ms / 1000);
    struct tm fields = {0};
    gmtime_r(&seconds, &fields);
    size_t length = strftime(text, TIMESTAMP_SIZE, "%Y-%m-%dT%H:%M:%S", &fields);
    snprintf(text + length, TIMESTAMP_SIZE - length, ".%03dZ", (int)(wall_ms % 1000));
}

void clock_sleep(double seconds)
{
    struct timespec span = to_timespec(seconds);
    nanosleep(&span, NULL);
}

bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double deadline)
{
    struct timespec until = to_timespec(deadline);
    return pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, &until) != ETIMEDOUT;
}
