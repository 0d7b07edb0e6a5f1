#include "server/terminal/remote.h"

#include <stdint.h>

#include "server/support/text.h"
#include "server/terminal/interrupt.h"
#include "server/terminal/progress.h"
#include "server/terminal/screen.h"

enum {
    PATH_SIZE = 256
};

static const char *word_of(const json_t *object, const char *name)
{
    const char *word = json_string_value(json_object_get(object, name));
    return word ? word : "";
}

/* After an interrupt the failure is our own doing. */
static bool call(remote_job *job, const daemon_call *what, api_buffer *answer)
{
    return link_call(&job->link, what, answer) ||
           (!interrupt_is_pending() && complain("%s", job->link.detail));
}

static bool submit(remote_job *job, const job_form *form, api_buffer *answer)
{
    daemon_call post = {"jobs", &form->body, form->content_type, .creates_job = true};
    if (!call(job, &post, answer))
        return false;
    json_t *accepted = json_loadb(answer->data, answer->size, 0, NULL);
    const char *id = word_of(accepted, "id");
    if (text_is_hex(id, strlen(id)))
        text_copy(job->id, sizeof job->id, id);
    json_decref(accepted);
    return *job->id || complain("%s does not answer as jacobid does.", job->link.url);
}

typedef struct following {
    const remote_job *job;
    char path[PATH_SIZE];
    bool has_result, has_failed;
} following;

static void resume_after(following *state, size_t event)
{
    snprintf(state->path, sizeof state->path, "jobs/%s/events?vectors=false&last_event_id=%zu",
             state->job->id, event);
}

/* The last status is enough, since the result is fetched in the formats that are wanted. */
static void take_event(following *state, const char *name, span text)
{
    json_t *data = json_loadb(text.at, span_size(text), JSON_DECODE_INT_AS_REAL, NULL);
    const char *status = strcmp(name, "status") == 0 ? word_of(data, "status") : "";
    state->has_result = strcmp(status, "succeeded") == 0 || strcmp(status, "unconverged") == 0;
    state->has_failed = strcmp(name, "error") == 0;
    if (state->has_failed)
        screen_say("%s", word_of(data, "detail"));
    else
        progress_event(name, data);
    json_decref(data);
}

static void take_block(following *state, span block)
{
    char name[32] = "";
    size_t id = 0;
    while (!span_empty(block)) {
        span line = span_take_line(&block);
        if (span_take(&line, "id: "))
            span_to_size(line, &id);
        else if (span_take(&line, "event: "))
            snprintf(name, sizeof name, "%.*s", SPAN_SHOWN(line));
        else if (span_take(&line, "data: "))
            take_event(state, name, line);
    }
    if (id > 0)
        resume_after(state, id);
}

static bool take_whole_blocks(void *context, api_buffer *received)
{
    following *state = context;
    span rest = {received->data, received->data + received->size};
    for (const char *gap; (gap = span_find(rest, "\n\n")); rest.at = gap + 2) {
        take_block(state, (span){rest.at, gap});
        if (state->has_result || state->has_failed)
            return false;
    }
    memmove(received->data, rest.at, span_size(rest) + 1);
    received->size = span_size(rest);
    return true;
}

static bool follow(remote_job *job, api_buffer *answer)
{
    following state = {.job = job};
    resume_after(&state, 0);
    daemon_call stream = {.path = state.path, .consume = take_whole_blocks, .context = &state};
    if (call(job, &stream, answer))
        return state.has_result;
    return !interrupt_is_pending() && complain("The job's id is %s.", job->id);
}

static void cancel(remote_job *job, api_buffer *answer)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "jobs/%s/cancel", job->id);
    progress_note("cancelling");
    daemon_call post = {.path = path, .body = &(api_buffer){0}, .is_farewell = true};
    if (link_call(&job->link, &post, answer))
        screen_say("The job was cancelled.");
    else
        screen_say("Job %s could not be cancelled. %s", job->id, job->link.detail);
}

bool remote_solve(remote_job *job, job_form *form)
{
    api_buffer answer = {.cap = API_MAX_STORED_TEXT};
    progress_note("sending");
    interrupt_defer(true);
    bool ok = submit(job, form, &answer);
    api_buffer_free(&form->body);
    ok = ok && !interrupt_is_pending() && follow(job, &answer);
    interrupt_defer(false);
    if (interrupt_is_pending() && *job->id)
        cancel(job, &answer);
    api_buffer_free(&answer);
    return ok && !interrupt_is_pending();
}

static bool download(remote_job *job, const api_view *view, const char *stem, api_buffer *answer)
{
    api_buffer path = {.cap = PATH_SIZE};
    api_buffer_printf(&path, "jobs/%s/%s%s?%s%s%s", job->id, stem,
                      api_document_ending(view->document), view->with_labels ? "&labels" : "",
                      view->table.frequencies ? "&frequencies" : "",
                      view->table.variance ? "&variance" : "");
    if (view->table.is_shortened)
        api_buffer_printf(&path, "&rows=%zu", view->table.rows);
    answer->failed = path.failed;
    bool ok = !path.failed && link_call(&job->link, &(daemon_call){.path = path.data}, answer);
    api_buffer_free(&path);
    return ok;
}

bool remote_write(remote_job *job, const api_view *view, document_sink *sink, void *context)
{
    api_buffer answer = {.cap = SIZE_MAX};
    bool ok;
    if (api_document_is_whole(view->document))
        ok = download(job, view, "result", &answer);
    else if (*view->document.array)
        ok = download(job, view, view->document.array, &answer);
    else
        ok = download(job, view, "eigenvalues", &answer) ||
             (job->link.status == 404 && download(job, view, "singular_values", &answer));
    if (ok && answer.size > 0)
        sink(context, answer.data, answer.size);
    api_buffer_free(&answer);
    return ok || complain("%s", job->link.detail);
}
