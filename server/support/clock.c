#include "server/support/clock.h"

#include <errno.h>
#include <string.h>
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

static void put_digits(char *last, int64_t value)
{
    for (; value > 0; value /= 10)
        *last-- = (char)('0' + value % 10);
}

/* A small job prints seven of these, and printf is slow once libquadmath has hooked into it. */
void clock_format(int64_t wall_ms, char text[TIMESTAMP_SIZE])
{
    static const char blank[] = "0000-00-00T00:00:00.000Z";
    time_t seconds = (time_t)(wall_ms / 1000);
    struct tm fields = {0};
    gmtime_r(&seconds, &fields);
    memcpy(text, blank, sizeof blank);
    put_digits(text + 3, (fields.tm_year + 1900) % 10000);
    put_digits(text + 6, fields.tm_mon + 1);
    put_digits(text + 9, fields.tm_mday);
    put_digits(text + 12, fields.tm_hour);
    put_digits(text + 15, fields.tm_min);
    put_digits(text + 18, fields.tm_sec);
    put_digits(text + 22, wall_ms % 1000);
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
