/* The lanes' turns, with tasks that are as slow as the test likes and a clock that it sets. */
#include <semaphore.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include <cmocka.h>

#include "server/http/lane.h"
#include "server/support/clock.h"

enum {
    TASKS = 12,
    PATIENCE_SECONDS = 60
};

typedef struct held_task {
    pool_task task;
    sem_t started, released;
} held_task;

static void hold(void *context)
{
    held_task *held = context;
    sem_post(&held->started);
    sem_wait(&held->released);
}

static void post(work_lane *lane, lane_party *party, held_task *held)
{
    held->task = (pool_task){.run = hold, .context = held};
    sem_init(&held->started, false, 0);
    sem_init(&held->released, false, 0);
    lane_post(lane, party, &held->task);
}

static void await_start(held_task *held)
{
    struct timespec deadline = {.tv_sec = time(NULL) + PATIENCE_SECONDS};
    assert_int_equal(sem_timedwait(&held->started, &deadline), 0);
}

static void finish(work_lane *lane, held_task *tasks)
{
    for (size_t k = 0; k < TASKS; k++)
        sem_post(&tasks[k].released);
    lane_stop(lane);
}

static void parties_take_turns(void **state)
{
    (void)state;
    held_task tasks[TASKS], *last = &tasks[TASKS - 1];
    lane_party heavy = {0}, light = {0};
    work_lane *lane = lane_start("test", 1, 1);
    post(lane, &heavy, &tasks[0]);
    await_start(&tasks[0]);
    for (held_task *task = &tasks[1]; task <= last; task++)
        post(lane, task == last ? &light : &heavy, task);
    sem_post(&tasks[0].released);
    sem_post(&tasks[1].released);
    await_start(last);
    assert_int_equal(lane_backlog(lane, &heavy), TASKS - 3);
    finish(lane, tasks);
    assert_int_equal(heavy.waiting + heavy.running, 0);
}

static void slow_tasks_lose_their_place_but_a_party_gets_only_a_part(void **state)
{
    (void)state;
    held_task tasks[TASKS], *last = &tasks[TASKS - 1];
    lane_party heavy = {0}, light = {0};
    work_lane *lane = lane_start("test", 1, LANE_MOST_THREADS);
    for (held_task *task = tasks; task < last; task++)
        post(lane, &heavy, task);
    const size_t part = LANE_MOST_THREADS / 4;
    for (size_t k = 0; k < part; k++) {
        await_start(&tasks[k]);
        lane_tick(lane, clock_seconds() + 2);
    }
    post(lane, &light, last);
    lane_tick(lane, clock_seconds() + 2);
    await_start(last);
    assert_int_equal(lane_backlog(lane, &heavy), TASKS - 1 - part);
    finish(lane, tasks);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parties_take_turns),
        cmocka_unit_test(slow_tasks_lose_their_place_but_a_party_gets_only_a_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
