#include "server/store/quota.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "server/support/clock.h"

/* The sums are kept for so many times as long as they took, and for less before a refusal. */
static const double KEEP_FACTOR = 50, REFUSAL_FACTOR = 2, MIN_KEEP_SECONDS = 0.5;
static const double QUICK_SECONDS = 0.02;

enum {
    ROW_BYTES = 2 << 10 /* About what a job's row, index entries and events take. */
};

typedef struct owner_usage {
    char owner[JOB_OWNER_SIZE];
    size_t bytes;
} owner_usage;

static void add_usage(disk_usage *usage, const char *owner, size_t bytes)
{
    owner_usage entry = {.bytes = bytes};
    text_copy(entry.owner, sizeof entry.owner, owner);
    api_buffer_append(&usage->owners, &entry, sizeof entry);
    usage->total += bytes;
}

static void collect_usage(void *usage, const sql_value *columns)
{
    add_usage(usage, columns[0].data, (size_t)columns[1].integer);
}

static void add_up(store_session *session, disk_usage *usage)
{
    double began = clock_seconds();
    api_buffer_free(&usage->owners);
    *usage = (disk_usage){.owners.cap = SIZE_MAX};
    sql_query(session, SQL_SUM_DISK, collect_usage, usage, sql_size(ROW_BYTES));
    if (usage->owners.failed)
        session_fail(session, STORE_UNAVAILABLE, "out of memory");
    if (!session->fault) {
        usage->summed_at = clock_seconds();
        usage->seconds = usage->summed_at - began;
    }
}

static owner_usage *find_owner(const disk_usage *usage, const char *owner)
{
    owner_usage *entries = (void *)usage->owners.data;
    for (size_t k = 0; k < usage->owners.size / sizeof *entries; k++)
        if (strcmp(entries[k].owner, owner) == 0)
            return &entries[k];
    return NULL;
}

static store_status judge(const disk_usage *usage, const char *owner, size_t bytes,
                          const store_admission *admission)
{
    const owner_usage *own = find_owner(usage, owner);
    if (admission->max_disk && usage->total + bytes > admission->max_disk)
        return STORE_QUOTA_FULL;
    if (admission->max_disk_share && (own ? own->bytes : 0) + bytes > admission->max_disk_share)
        return STORE_QUOTA_SHARE_FULL;
    return STORE_OK;
}

store_status quota_charge(store_session *session, const job_record *job,
                          const store_admission *admission)
{
    if (!admission->max_disk && !admission->max_disk_share)
        return STORE_OK;
    disk_usage *usage = &session->store->usage;
    size_t bytes = ROW_BYTES + MAX(job_payload_size(&job->payload), admission->result_room);
    double age = usage->summed_at > 0 ? clock_seconds() - usage->summed_at : INFINITY;
    bool may_recount = usage->seconds < QUICK_SECONDS || age > REFUSAL_FACTOR * usage->seconds;
    if (age > fmax(KEEP_FACTOR * usage->seconds, MIN_KEEP_SECONDS) ||
        (may_recount && judge(usage, job->owner, bytes, admission) != STORE_OK))
        add_up(session, usage);

    store_status verdict = judge(usage, job->owner, bytes, admission);
    if (verdict != STORE_OK)
        return verdict;
    owner_usage *own = find_owner(usage, job->owner);
    if (own) {
        own->bytes += bytes;
        usage->total += bytes;
    } else {
        add_usage(usage, job->owner, bytes);
    }
    return STORE_OK;
}
