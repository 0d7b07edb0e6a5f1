/* Threads that run the steps of requests, so that no client's work holds up another's.
 *
 * Parties take turns. And since nobody can tell beforehand that a task will be slow, one that keeps
 * others waiting loses its place: a new thread starts, and the old one ends with its task. */
#ifndef JACOBID_HTTP_LANE_H
#define JACOBID_HTTP_LANE_H

#include <stdbool.h>

#include "server/support/pool.h"

enum {
    LANE_MOST_THREADS = 16
};

/* Each has its own threads, so that one kind of work does not queue behind a slower kind. */
typedef enum http_lane {
    LANE_QUICK,    /* Reads of the store, and small jobs' text. */
    LANE_PARSE,    /* Large uploads. */
    LANE_BULK,     /* Large downloads. */
    LANE_ANALYSIS, /* Questions about strategies. */
    LANE_COUNT,
} http_lane;

/* One key's tasks in one lane, under that lane's mutex. Starts as all zeros. */
typedef struct lane_party {
    STAILQ_HEAD(, pool_task) tasks;
    size_t waiting, running;
    TAILQ_ENTRY(lane_party) link;
} lane_party;

typedef struct work_lane work_lane;

/* `width` threads take tasks, and slow tasks may bring the total to `most`. NULL on failure. */
work_lane *lane_start(const char *name, size_t width, size_t most);

/* A party gets only a part of `most`. NULL is the party of those without a key, and gets all. */
void lane_post(work_lane *lane, lane_party *party, pool_task *task);

/* The party's tasks that have not started. */
size_t lane_backlog(work_lane *lane, const lane_party *party);

/* Looks for slow tasks. Call it many times a second. */
void lane_tick(work_lane *lane, double now);

/* Runs the remaining tasks and frees the lane. NULL is allowed. */
void lane_stop(work_lane *lane);

#endif
