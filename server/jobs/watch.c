#include "server/jobs/watch.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "api/buffer.h"

static const double SOCKET_CHECK_SECONDS = 1;

typedef void watch_visitor(job_watch *watch, void *context);

static struct watch_list *bucket_of(watch_hub *hub, const char *id)
{
    unsigned hash = 0;
    for (size_t k = 0; k < 4; k++)
        hash = 31 * hash + (unsigned char)id[k];
    return &hub->buckets[hash % WATCH_BUCKETS];
}

static void visit_job(watch_hub *hub, const char *id, watch_visitor *visit, void *context)
{
    pthread_mutex_lock(&hub->mutex);
    for (job_watch *watch = LIST_FIRST(bucket_of(hub, id)); watch; watch = LIST_NEXT(watch, link))
        if (strcmp(watch->id, id) == 0)
            visit(watch, context);
    pthread_mutex_unlock(&hub->mutex);
}

static void visit_parked(watch_hub *hub, watch_visitor *visit, void *context)
{
    pthread_mutex_lock(&hub->mutex);
    for (size_t k = 0; k < WATCH_BUCKETS && hub->count; k++)
        for (job_watch *watch = LIST_FIRST(&hub->buckets[k]); watch; watch = LIST_NEXT(watch, link))
            if (watch->parked)
                visit(watch, context);
    pthread_mutex_unlock(&hub->mutex);
}

static void wake(job_watch *watch, watch_cause cause)
{
    watch->parked = watch->has_news = watch->in_doubt = false;
    watch->wake(watch->context, cause);
}

void hub_init(watch_hub *hub)
{
    *hub = (watch_hub){0};
    pthread_mutex_init(&hub->mutex, NULL);
}

size_t hub_count(watch_hub *hub)
{
    pthread_mutex_lock(&hub->mutex);
    size_t count = hub->count;
    pthread_mutex_unlock(&hub->mutex);
    return count;
}

void watch_begin(watch_hub *hub, job_watch *watch)
{
    pthread_mutex_lock(&hub->mutex);
    LIST_INSERT_HEAD(bucket_of(hub, watch->id), watch, link);
    watch->begun = true;
    hub->count++;
    pthread_mutex_unlock(&hub->mutex);
}

void watch_park(watch_hub *hub, job_watch *watch, int64_t known_event, double deadline)
{
    pthread_mutex_lock(&hub->mutex);
    watch->parked = true;
    watch->known_event = known_event;
    watch->deadline = deadline;
    if (watch->has_news || hub->closed)
        wake(watch, watch->has_news ? WATCH_NEWS : WATCH_OVER);
    pthread_mutex_unlock(&hub->mutex);
}

bool watch_take_ending(job_watch *watch, job_record *job)
{
    if (!watch->ending)
        return false;
    *job = *watch->ending;
    free(watch->ending);
    watch->ending = NULL;
    return true;
}

void watch_end(watch_hub *hub, job_watch *watch)
{
    if (!watch->begun)
        return;
    pthread_mutex_lock(&hub->mutex);
    LIST_REMOVE(watch, link);
    watch->begun = watch->has_news = false;
    hub->count--;
    pthread_mutex_unlock(&hub->mutex);
    job_record unread;
    if (watch_take_ending(watch, &unread))
        job_payload_free(&unread.payload);
}

static void tell(job_watch *watch, void *news)
{
    if (*(const store_news *)news != NEWS_ENDED && !watch->wants_progress)
        return;
    watch->has_news = true;
    if (watch->parked)
        wake(watch, WATCH_NEWS);
}

void hub_announce(watch_hub *hub, const char *id, store_news news)
{
    visit_job(hub, id, tell, &news);
}

static void deliver(job_watch *watch, void *context)
{
    const job_record **undelivered = context;
    if (*undelivered && watch->parked && !watch->ending &&
        (watch->ending = malloc(sizeof *watch->ending))) {
        *watch->ending = **undelivered;
        *undelivered = NULL;
    }
    tell(watch, &(store_news){NEWS_ENDED});
}

bool hub_deliver(watch_hub *hub, const job_record *job)
{
    const job_record *undelivered = job;
    visit_job(hub, job->id, deliver, &undelivered);
    return !undelivered;
}

static void wake_if_due(job_watch *watch, void *now)
{
    if (*(const double *)now >= watch->deadline)
        wake(watch, WATCH_DEADLINE);
}

/* libmicrohttpd does not look at a suspended connection. */
static void wake_if_abandoned(job_watch *watch, void *unused)
{
    (void)unused;
    if (poll(&(struct pollfd){.fd = watch->socket, .events = POLLRDHUP}, 1, 0) > 0)
        wake(watch, WATCH_OVER);
}

void hub_tick(watch_hub *hub, double now)
{
    visit_parked(hub, wake_if_due, &now);
    if (now >= hub->next_socket_check) {
        hub->next_socket_check = now + SOCKET_CHECK_SECONDS;
        visit_parked(hub, wake_if_abandoned, NULL);
    }
}

static void cast_doubt(job_watch *watch, void *context)
{
    api_buffer *ids = context;
    watch->in_doubt = true;
    api_buffer_printf(ids, "%c\"%s\"", ids->size ? ',' : '[', watch->id);
}

static void confirm(job_watch *watch, void *context)
{
    const job_record *job = context;
    if (!job_has_ended(job) && (!watch->wants_progress || job->last_event <= watch->known_event))
        watch->in_doubt = false;
}

static void confirm_job(void *hub, const job_record *job)
{
    visit_job(hub, job->id, confirm, (void *)job);
}

static void wake_if_in_doubt(job_watch *watch, void *unused)
{
    (void)unused;
    if (watch->in_doubt)
        wake(watch, WATCH_NEWS);
}

/* A watch stays in doubt if its job has moved on, and also if it has been removed. */
void hub_poll(watch_hub *hub, job_store *store)
{
    api_buffer ids = {.cap = SIZE_MAX};
    visit_parked(hub, cast_doubt, &ids);
    if (ids.size && api_buffer_text(&ids, "]") &&
        store_read_many(store, ids.data, confirm_job, hub) == STORE_OK)
        visit_parked(hub, wake_if_in_doubt, NULL);
    api_buffer_free(&ids);
}

static void dismiss(job_watch *watch, void *unused)
{
    (void)unused;
    wake(watch, WATCH_OVER);
}

void hub_close(watch_hub *hub)
{
    pthread_mutex_lock(&hub->mutex);
    hub->closed = true;
    pthread_mutex_unlock(&hub->mutex);
    visit_parked(hub, dismiss, NULL);
}
