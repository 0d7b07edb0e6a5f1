/* Who gets a guest's seat, and in which order tiny jobs get their threads. */
#include <pthread.h>
#include <string.h>

#include "scratch.h"
#include "server/jobs/seats.h"
#include "server/support/pool.h"

static seat_plan plan;
static job_seat seats[32];
static size_t taken;

static job_record job_of(char owner, size_t n, size_t memory)
{
    return (job_record){.owner = {owner}, .n = n, .memory = memory};
}

static job_seat *take(seat_kind kind, job_record job)
{
    seats_take(&plan, &seats[taken], kind, &job, job.memory);
    return &seats[taken++];
}

static bool is_welcome(job_record job)
{
    return seats_welcome_guest(&plan, &job);
}

static int clear(void **state)
{
    (void)state;
    seats_init(&plan, 1);
    taken = 0;
    return 0;
}

static void a_guest_is_smaller_in_order_or_in_memory(void **state)
{
    (void)state;
    take(SEAT_WORKER, job_of('a', 400, 1000));
    assert_true(is_welcome(job_of('a', 300, 2000)));
    assert_true(is_welcome(job_of('a', 400, 750)));
    assert_false(is_welcome(job_of('a', 301, 751)));
    assert_true(is_welcome(job_of('b', 400, 1000)));
}

static void one_owner_leaves_guest_seats_for_others(void **state)
{
    (void)state;
    for (size_t n = 512; n >= 2; n /= 2)
        if (is_welcome(job_of('a', n, n)))
            take(SEAT_GUEST, job_of('a', n, n));
    assert_int_equal(plan.free[SEAT_GUEST], GUEST_SEATS - GUEST_SEATS_AN_OWNER);
}

static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static char order[16];

static void wait_at_gate(void *unused)
{
    (void)unused;
    pthread_mutex_lock(&gate);
    pthread_mutex_unlock(&gate);
}

static void note_owner(void *seat)
{
    order[strlen(order)] = ((const job_seat *)seat)->owner[0];
}

static void tiny_jobs_that_are_seated_take_turns_too(void **state)
{
    (void)state;
    /* What an owner has had before neither helps nor harms it. */
    for (size_t k = 0; k < 5; k++)
        take(SEAT_TINY, job_of('a', 1, 1));
    for (size_t k = 0; k < 5; k++)
        seats_leave(&plan, &seats[k]);

    thread_pool *pool = pool_start("test", 1);
    pool_task tasks[sizeof order] = {{.run = wait_at_gate}};
    pthread_mutex_lock(&gate);
    pool_post(pool, tasks);
    const char *owners = "aaaabbbc";
    for (size_t k = 0; owners[k]; k++) {
        job_seat *seat = take(SEAT_TINY, job_of(owners[k], 1, 1));
        tasks[k + 1] = (pool_task){.run = note_owner, .context = seat, .rank = seat->round};
        pool_post(pool, &tasks[k + 1]);
    }
    pthread_mutex_unlock(&gate);
    pool_stop(pool);
    assert_string_equal(order, "abcababa");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_guest_is_smaller_in_order_or_in_memory, clear),
        cmocka_unit_test_setup(one_owner_leaves_guest_seats_for_others, clear),
        cmocka_unit_test_setup(tiny_jobs_that_are_seated_take_turns_too, clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
