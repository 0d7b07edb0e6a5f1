#include "server/store/events.h"

#include <string.h>

#include "server/store/checksum.h"

void events_insert(store_session *session, const job_record *job, job_event event)
{
    event.attempt = job->attempt;
    event.time = session->now;
    sql_defer(session, SQL_INSERT_EVENT, sql_integer(job->serial), sql_integer(event.id),
              sql_integer(event.kind), sql_integer(event.attempt), sql_integer(event.time),
              sql_optional_text(event.data), sql_optional_text(event.name),
              sql_integer(checksum_event(job->id, &event)));
}

static const char *after(const char *text)
{
    return text + strlen(text) + 1;
}

void events_insert_named(store_session *session, const job_record *job, const store_events *events)
{
    job_event event = {.id = events->first_id, .kind = EVENT_NAMED, .name = events->texts};
    for (size_t k = 0; k < events->count; k++, event.id++, event.name = after(event.data)) {
        event.data = after(event.name);
        events_insert(session, job, event);
    }
}

void events_note(job_record *job, const store_events *events)
{
    const char *name = events->texts;
    for (size_t k = 0; k < events->count; k++, name = after(after(name))) {
        job->last_event = events->first_id + (int64_t)k;
        if (strcmp(name, "sweep") == 0 && strlen(after(name)) < sizeof job->progress)
            text_copy(job->progress, sizeof job->progress, after(name));
    }
}
