/* Where open streams and waits sleep, holding no thread, until their job changes.
 *
 * As a rule a watch gets only the hint to read the store again. So that no change is missed, it
 * begins before the first read, and parking returns at once if news has come since the last. */
#ifndef JACOBID_JOBS_WATCH_H
#define JACOBID_JOBS_WATCH_H

#include <pthread.h>
#include <sys/queue.h>

#include "server/store/store.h"

enum {
    WATCH_BUCKETS = 256
};

typedef enum watch_cause {
    WATCH_NEWS,
    WATCH_DEADLINE,
    WATCH_OVER, /* The client has hung up, or the daemon is stopping. */
} watch_cause;

typedef struct job_watch {
    /* Set by the owner before watch_begin(). */
    char id[JOB_ID_SIZE];
    bool wants_progress; /* Otherwise only the job's end is news. */
    int socket;          /* The client's, or -1. */
    /* Called once for each parking, with the hub locked: it should only post a task. */
    void (*wake)(void *context, watch_cause cause);
    void *context;

    bool begun, parked, has_news, in_doubt;
    int64_t known_event;
    double deadline;
    job_record *ending; /* From hub_deliver(). */
    LIST_ENTRY(job_watch) link;
} job_watch;

typedef struct watch_hub {
    pthread_mutex_t mutex;
    LIST_HEAD(watch_list, job_watch) buckets[WATCH_BUCKETS];
    size_t count;
    bool closed;
    double next_socket_check;
} watch_hub;

void hub_init(watch_hub *hub);
size_t hub_count(watch_hub *hub);

void watch_begin(watch_hub *hub, job_watch *watch);

/* `known_event` is the job's newest event at the last read. */
void watch_park(watch_hub *hub, job_watch *watch, int64_t known_event, double deadline);

/* The watch must not be parked. It need not have begun. */
void watch_end(watch_hub *hub, job_watch *watch);

void hub_announce(watch_hub *hub, const char *id, store_news news);

/* Announces a job's end, which has just been committed. One parked watch is spared its read: it
 * gets the record, and takes over what the payload holds in memory. Returns whether there was one.
 */
bool hub_deliver(watch_hub *hub, const job_record *job);

/* Moves such a record to `job`, if there is one. The watch must not be parked. */
bool watch_take_ending(job_watch *watch, job_record *job);

/* Wakes the watches whose deadline has passed or whose client is gone. */
void hub_tick(watch_hub *hub, double now);

/* Compares the parked watches with the store, in case another replica's news was lost. */
void hub_poll(watch_hub *hub, job_store *store);

/* Ends every parking, now and from now on. */
void hub_close(watch_hub *hub);

#endif
