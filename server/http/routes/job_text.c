#include "server/http/routes/job_text.h"

#include <inttypes.h>
#include <string.h>

#include "server/http/reply.h"
#include "server/support/clock.h"
#include "server/support/text.h"

/* `text` is NULL for null, and otherwise needs no escaping. */
static void print_member(const char *name, const char *text, api_buffer *out)
{
    const char *parts[] = {",\"", name, text ? "\":\"" : "\":null", text, "\""};
    for (size_t k = 0; k < COUNT_OF(parts) && parts[k]; k++)
        api_buffer_text(out, parts[k]);
}

static void print_time(const char *name, int64_t time, api_buffer *out)
{
    char text[TIMESTAMP_SIZE];
    clock_format(time, text);
    print_member(name, time ? text : NULL, out);
}

static void print_links(const api_key *key, const char *id, api_buffer *out)
{
    char token[TOKEN_SIZE] = "";
    if (key) {
        keys_make_token(key, id, token);
        print_member("token", token, out);
    }
    const char *parts[] = {",\"events_url\":\"/v1/jobs/", id,    "/events",
                           key ? "?token=" : "",          token, "\""};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        api_buffer_text(out, parts[k]);
}

static void print_owner(key_ring *keys, const char *owner, api_buffer *out)
{
    char name[KEY_NAME_SIZE];
    keys_name_owner(keys, owner, name);
    print_member("owner", *owner ? owner : NULL, out);
    print_member("owner_name", *name ? name : NULL, out);
}

void job_text_open(http_exchange *exchange, const job_record *job)
{
    api_buffer *out = &exchange->response.body;
    int64_t kept_for = (int64_t)(exchange->service->config->job_ttl * 1000);
    api_buffer_printf(out, "{\"id\":\"%s\",\"status\":\"%s\",\"n\":%zu,\"attempt\":%" PRId64,
                      job->id, job_status_name(job->status), job->n, job->attempt);
    print_time("created_at", job->created_at, out);
    print_time("started_at", job->started_at, out);
    print_time("finished_at", job->finished_at, out);
    print_time("expires_at", job->finished_at ? job->finished_at + kept_for : 0, out);
    api_buffer_text(out, ",\"progress\":");
    api_buffer_text(out, *job->progress ? job->progress : "null");
    const api_key *key = exchange->request.key;
    print_links(key && strcmp(key->owner, job->owner) == 0 ? key : NULL, job->id, out);
    if (key && key->is_operator)
        print_owner(&exchange->server->keys, job->owner, out);
    if (job->status == JOB_FAILED) {
        api_error error;
        job_text_error(job, &error);
        api_buffer_text(out, ",\"error\":");
        reply_print_error(&error, out);
    }
}

void job_text_reply(http_exchange *exchange, unsigned status)
{
    api_buffer_clear(&exchange->response.body);
    job_text_open(exchange, &exchange->inquiry.job);
    api_buffer_text(&exchange->response.body, "}\n");
    reply_send(exchange, status, JSON_TYPE);
}

void job_text_error(const job_record *job, api_error *error)
{
    if (job->status == JOB_FAILED)
        api_error_set(error, 422, job->error.code, "%s", job->error.detail);
    else
        api_error_set(error, 409, "cancelled", "The job was cancelled, so it has no result.");
}
