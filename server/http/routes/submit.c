/* POST /v1/jobs: parse, store durably, and only then answer. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/http/routes/inquiry.h"
#include "server/http/routes/job_text.h"
#include "server/http/routes/routes.h"
#include "server/jobs/walk_in.h"
#include "server/jobs/worker.h"
#include "server/support/clock.h"
#include "server/support/digest.h"
#include "server/support/text.h"

/* Beyond either size, parsing would hold up the quick lane. */
enum {
    QUICK_BODY_BYTES = 64 << 10,
    QUICK_MEMORY_BYTES = 1 << 20
};
enum {
    MAX_PARSE_THREADS = 16,
    MAX_IDEMPOTENCY_KEY = 255
};

typedef struct submission {
    bool streams;
    bool in_parse_lane, is_too_large;
    store_admission admission;
    char fingerprint[2 * SHA256_DIGEST_SIZE + 1];
    job_record earlier;
    walk_in walk_in;
} submission;

static void acknowledge(http_exchange *exchange)
{
    const submission *state = exchange->scratch;
    job_inquiry *inquiry = &exchange->inquiry;
    bool repeated = exchange->write.verdict == STORE_REPEATED;
    if (repeated) {
        inquiry->job = state->earlier;
        reply_header(exchange, "Idempotent-Replayed", "true");
        if (inquiry->watch.begun)
            exchange_watch(exchange, state->streams);
    } else {
        exchange->service->metrics.submitted++;
    }
    inquiry->submitted = inquiry->known = true;
    char location[sizeof "/v1/jobs/" + JOB_ID_SIZE];
    snprintf(location, sizeof location, "/v1/jobs/%s", inquiry->job.id);
    reply_header(exchange, "Location", location);

    if (state->streams)
        inquiry_stream_events(exchange);
    else if (!inquiry->waits)
        job_text_reply(exchange, 202);
    else if (repeated)
        inquiry_await_job(exchange);
    else if (state->admission.solution)
        inquiry_send_job_with_result(exchange);
    else
        exchange_park(exchange, inquiry->wait_until, inquiry_await_job);
}

static void after_insert(http_exchange *exchange)
{
    submission *state = exchange->scratch;
    job_payload *payload = &exchange->inquiry.job.payload;
    store_status status = exchange->write.verdict;
    /* With the database gone, the commit may yet have happened. The sweep will know. */
    if (status != STORE_OK && status != STORE_UNAVAILABLE)
        store_payload_discard(exchange->service->store, payload);
    if (status == STORE_OK && state->admission.solution)
        walk_in_record(&state->walk_in, exchange->service, &exchange->inquiry.job);
    else
        job_payload_free(payload);
    walk_in_free(&state->walk_in);
    exchange_drop_body(exchange);
    if (status == STORE_OK || status == STORE_REPEATED)
        acknowledge(exchange);
    else
        reply_store_error(exchange, status);
}

static store_status insert(store_session *session, void *context)
{
    http_exchange *exchange = context;
    submission *state = exchange->scratch;
    return store_submit(session, &exchange->inquiry.job, &state->admission, &state->earlier);
}

static void absorb(void *hash, const void *bytes, size_t size)
{
    sha256_update(hash, size, bytes);
}

/* Of what the request means, as a form's bytes differ from one retry to the next. */
static bool take_fingerprint(submission *state, const api_request *request, api_error *error)
{
    struct sha256_ctx hash;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&hash);
    if (!api_request_digest(request, absorb, &hash))
        return api_out_of_memory(error);
    WHOLE_DIGEST(sha256_digest, &hash, digest);
    text_hex(state->fingerprint, sizeof state->fingerprint, digest);
    state->admission.fingerprint = state->fingerprint;
    return true;
}

static bool write_payload(http_exchange *exchange, api_request *request, api_error *error)
{
    submission *state = exchange->scratch;
    job_record *job = &exchange->inquiry.job;
    api_payload stored;
    if ((state->admission.idempotency_key && !take_fingerprint(state, request, error)) ||
        !api_request_store(request, &stored, error))
        return false;
    job->n = api_request_order(request);
    state->admission.result_room = stored.text.size + api_request_result_size(request);
    job->payload.text_size = stored.text.size;
    job->payload.data_size = stored.data_size;
    store_status status = store_payload_write(exchange->service->store, job->id, 0,
                                              stored.text.data, stored.data, &job->payload);
    api_payload_free(&stored);
    if (status != STORE_OK)
        service_explain(exchange->service, status, error);
    return status == STORE_OK;
}

/* A short body can declare a large matrix. Then parsing starts again in its own lane. */
static bool grant_memory(void *context, size_t bytes, api_error *error)
{
    http_exchange *exchange = context;
    submission *state = exchange->scratch;
    state->is_too_large = !state->in_parse_lane && (bytes > QUICK_MEMORY_BYTES ||
                                                    exchange->memory > QUICK_MEMORY_BYTES - bytes);
    return state->is_too_large ? api_out_of_memory(error)
                               : exchange_reserve(exchange, bytes, error);
}

/* The idle cores are counted, but not kept: a job would wait for them as long as the parse took. */
static unsigned parse_threads(const http_exchange *exchange)
{
    const submission *state = exchange->scratch;
    core_budget *cores = &exchange->service->cores;
    unsigned idle = state->in_parse_lane ? cores_take_idle(cores, MAX_PARSE_THREADS) : 0;
    if (idle)
        cores_give(cores, idle);
    return MAX(idle, 1);
}

static bool parse(http_exchange *exchange, api_request *request, api_error *error)
{
    const http_request *sent = &exchange->request;
    const server_config *config = exchange->service->config;
    api_upload upload = {
        .body = sent->body.data ? sent->body.data : "",
        .body_size = sent->body.size,
        .content_type = exchange_header(exchange, "Content-Type"),
        .content_encoding = exchange_header(exchange, "Content-Encoding"),
        .parameters = sent->parameters,
        .parameter_count = sent->parameter_count,
    };
    api_limits limits = {config->max_n, config->max_body, parse_threads(exchange), grant_memory,
                         exchange};
    return api_request_parse(&upload, &limits, request, error);
}

static void take_job(http_exchange *exchange);

static void move_to_parse_lane(http_exchange *exchange)
{
    submission *state = exchange->scratch;
    state->in_parse_lane = true;
    state->is_too_large = false;
    exchange_release(exchange, exchange->request.body.size);
    exchange_continue(exchange, LANE_PARSE, take_job);
}

static bool may_walk_in(const http_exchange *exchange)
{
    const submission *state = exchange->scratch;
    const job_inquiry *inquiry = &exchange->inquiry;
    return inquiry->waits && !state->streams &&
           clock_seconds() + WALK_IN_SECONDS < inquiry->wait_until;
}

static void take_job(http_exchange *exchange)
{
    submission *state = exchange->scratch;
    job_record *job = &exchange->inquiry.job;
    api_request request;
    api_error error;
    bool good = parse(exchange, &request, &error);
    if (state->is_too_large) {
        move_to_parse_lane(exchange);
        return;
    }
    api_buffer_free(&exchange->request.body);
    good = good && exchange_key_holds(exchange, &error) &&
           worker_memory(exchange->service, &request, &job->memory, &error) &&
           write_payload(exchange, &request, &error);
    api_request_free(&request);
    if (good && may_walk_in(exchange) && walk_in_solve(&state->walk_in, exchange->service, job))
        state->admission.solution = &state->walk_in.solution;
    /* The job may be claimed by the commit that stores it, so its memory must be free by then. */
    exchange_release(exchange,
                     job->payload.bytes ? job->payload.text_size + job->payload.data_size : 0);
    if (good)
        exchange_commit(exchange, insert, after_insert);
    else
        reply_error(exchange, &error);
}

static bool check_idempotency_key(const char *key, api_error *error)
{
    size_t length = 0;
    while (key && isprint((unsigned char)key[length]))
        length++;
    return !key || (!key[length] && length > 0 && length <= MAX_IDEMPOTENCY_KEY) ||
           api_refuse(error, 400, "invalid_header",
                      "Idempotency-Key must be 1 to %d printable ASCII characters, such as a UUID.",
                      MAX_IDEMPOTENCY_KEY);
}

static size_t queue_share(const http_exchange *exchange)
{
    const server_config *config = exchange->service->config;
    size_t keys = exchange->server->keys.count;
    if (!keys)
        return config->max_queue;
    return config->max_queue_per_key ? config->max_queue_per_key : MAX(config->max_queue / keys, 1);
}

static size_t disk_share(const http_exchange *exchange)
{
    const server_config *config = exchange->service->config;
    size_t keys = exchange->server->keys.count;
    if (!keys)
        return 0;
    return config->max_disk_per_key ? config->max_disk_per_key : howmany(config->max_disk, keys);
}

static bool begin(http_exchange *exchange, api_error *error)
{
    submission *state = exchange->scratch = calloc(1, sizeof *state);
    if (!state)
        return api_out_of_memory(error);
    job_inquiry *inquiry = &exchange->inquiry;
    const char *accept = exchange_header(exchange, "Accept");
    state->streams = api_accepts_events(accept);
    if (!state->streams)
        inquiry->view.document = api_document_accepted(accept);
    state->admission = (store_admission){
        .max_queue = exchange->service->config->max_queue,
        .max_share = queue_share(exchange),
        .max_disk = exchange->service->config->max_disk,
        .max_disk_share = disk_share(exchange),
        .idempotency_key = exchange_header(exchange, "Idempotency-Key"),
    };
    text_random_hex(inquiry->job.id, sizeof inquiry->job.id);
    text_copy(inquiry->job.owner, sizeof inquiry->job.owner, exchange_owner(exchange));
    return check_idempotency_key(state->admission.idempotency_key, error) &&
           query_take_wait(exchange, error) &&
           (!(state->streams || inquiry->waits) || inquiry_watch(exchange, state->streams, error));
}

void route_submit(http_exchange *exchange)
{
    api_error error;
    if (!begin(exchange, &error))
        reply_error(exchange, &error);
    else if (exchange->request.body.size > QUICK_BODY_BYTES)
        move_to_parse_lane(exchange);
    else
        take_job(exchange);
}
