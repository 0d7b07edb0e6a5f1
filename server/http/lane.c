#include "server/http/lane.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/support/clock.h"

/* After the first time a task loses its place, and after the second it also yields the cores. */
static const double SLOW_SECONDS = 0.05, LASTING_SECONDS = 1;

enum {
    LOWER_PRIORITY = 10,
    PARTS = 4 /* Of the threads, of which a party may have one. */
};

typedef enum hand_state {
    HAND_ABSENT,
    HAND_SERVING,
    HAND_REPLACED,
    HAND_YIELDING, /* Replaced, and at the lower priority. */
    HAND_FINISHED, /* To be joined. */
} hand_state;

typedef struct lane_hand {
    work_lane *lane;
    hand_state state;
    pthread_t thread;
    pid_t id;
    double task_began; /* INFINITY between tasks. */
} lane_hand;

struct work_lane {
    const char *name;
    size_t most, most_of_party;
    pthread_mutex_t mutex;
    pthread_cond_t posted;
    TAILQ_HEAD(, lane_party) line; /* The parties that have a task waiting. */
    lane_party keyless;
    bool stopping;
    lane_hand hands[LANE_MOST_THREADS];
};

static lane_party *next_party(work_lane *lane)
{
    lane_party *party = TAILQ_FIRST(&lane->line);
    while (party && party != &lane->keyless && party->running >= lane->most_of_party)
        party = TAILQ_NEXT(party, link);
    return party;
}

/* The lane is locked before and after, but not meanwhile. */
static void take_turn(lane_hand *hand, lane_party *party)
{
    work_lane *lane = hand->lane;
    pool_task *task = STAILQ_FIRST(&party->tasks);
    STAILQ_REMOVE_HEAD(&party->tasks, link);
    TAILQ_REMOVE(&lane->line, party, link);
    if (--party->waiting)
        TAILQ_INSERT_TAIL(&lane->line, party, link);
    party->running++;
    hand->task_began = clock_seconds();
    pthread_mutex_unlock(&lane->mutex);
    task->run(task->context);
    pthread_mutex_lock(&lane->mutex);
    hand->task_began = INFINITY;
    if (party->running-- == lane->most_of_party && party->waiting)
        pthread_cond_signal(&lane->posted);
}

static void *serve(void *context)
{
    lane_hand *hand = context;
    work_lane *lane = hand->lane;
    pthread_setname_np(pthread_self(), lane->name);
    pthread_mutex_lock(&lane->mutex);
    hand->id = gettid();
    while (hand->state == HAND_SERVING) {
        lane_party *party = next_party(lane);
        if (party)
            take_turn(hand, party);
        else if (lane->stopping && TAILQ_EMPTY(&lane->line))
            break;
        else
            pthread_cond_wait(&lane->posted, &lane->mutex);
    }
    hand->state = HAND_FINISHED;
    if (lane->stopping)
        pthread_cond_broadcast(&lane->posted);
    pthread_mutex_unlock(&lane->mutex);
    return NULL;
}

static bool add_hand(work_lane *lane)
{
    for (lane_hand *hand = lane->hands; hand < lane->hands + lane->most; hand++) {
        if (hand->state != HAND_ABSENT)
            continue;
        *hand = (lane_hand){.lane = lane, .task_began = INFINITY};
        if (pthread_create(&hand->thread, NULL, serve, hand) == 0)
            hand->state = HAND_SERVING;
        return hand->state == HAND_SERVING;
    }
    return false;
}

work_lane *lane_start(const char *name, size_t width, size_t most)
{
    assert(width <= most && most <= LANE_MOST_THREADS);
    work_lane *lane = malloc(sizeof *lane);
    if (!lane)
        return NULL;
    *lane = (work_lane){.name = name, .most = most, .most_of_party = MAX(width, most / PARTS)};
    pthread_mutex_init(&lane->mutex, NULL);
    pthread_cond_init(&lane->posted, NULL);
    TAILQ_INIT(&lane->line);
    pthread_mutex_lock(&lane->mutex);
    while (width > 0 && add_hand(lane))
        width--;
    pthread_mutex_unlock(&lane->mutex);
    if (width == 0)
        return lane;
    lane_stop(lane);
    return NULL;
}

void lane_post(work_lane *lane, lane_party *party, pool_task *task)
{
    if (!party)
        party = &lane->keyless;
    pthread_mutex_lock(&lane->mutex);
    if (party->waiting++ == 0) {
        STAILQ_INIT(&party->tasks);
        TAILQ_INSERT_TAIL(&lane->line, party, link);
    }
    STAILQ_INSERT_TAIL(&party->tasks, task, link);
    pthread_cond_signal(&lane->posted);
    pthread_mutex_unlock(&lane->mutex);
}

size_t lane_backlog(work_lane *lane, const lane_party *party)
{
    pthread_mutex_lock(&lane->mutex);
    size_t backlog = (party ? party : &lane->keyless)->waiting;
    pthread_mutex_unlock(&lane->mutex);
    return backlog;
}

/* On Linux a priority is each thread's own. It cannot be raised again, so the thread must end. */
static void lower_priority(lane_hand *hand)
{
    id_t thread = (id_t)hand->id;
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + LOWER_PRIORITY);
    hand->state = HAND_YIELDING;
}

void lane_tick(work_lane *lane, double now)
{
    pthread_mutex_lock(&lane->mutex);
    for (lane_hand *hand = lane->hands; hand < lane->hands + lane->most; hand++) {
        double seconds = now - hand->task_began;
        if (hand->state == HAND_FINISHED && pthread_tryjoin_np(hand->thread, NULL) == 0)
            hand->state = HAND_ABSENT;
        else if (hand->state == HAND_REPLACED && seconds > LASTING_SECONDS)
            lower_priority(hand);
        else if (hand->state == HAND_SERVING && seconds > SLOW_SECONDS && next_party(lane) &&
                 add_hand(lane))
            hand->state = HAND_REPLACED;
    }
    pthread_mutex_unlock(&lane->mutex);
}

void lane_stop(work_lane *lane)
{
    if (!lane)
        return;
    pthread_mutex_lock(&lane->mutex);
    lane->stopping = true;
    pthread_cond_broadcast(&lane->posted);
    for (lane_hand *hand = lane->hands; hand < lane->hands + lane->most; hand++) {
        if (hand->state == HAND_ABSENT)
            continue;
        pthread_mutex_unlock(&lane->mutex);
        pthread_join(hand->thread, NULL);
        pthread_mutex_lock(&lane->mutex);
    }
    pthread_mutex_unlock(&lane->mutex);
    free(lane);
}
