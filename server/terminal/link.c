#include "server/terminal/link.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "server/support/clock.h"
#include "server/support/text.h"
#include "server/terminal/interrupt.h"
#include "server/terminal/progress.h"
#include "server/terminal/screen.h"

/* All in seconds. An address that has never answered is more likely wrong than down. */
static const double PATIENCE = 60, PATIENCE_WITH_A_STRANGER = 3, GRACE = 5;
static const double FIRST_PAUSE = 0.1, LONGEST_PAUSE = 3, NAP = 0.05;
static const long CONNECT_SECONDS = 10, STREAM_SILENCE = 45, OTHER_SILENCE = 300;

enum {
    MAX_KEY_LINE = 4096,
    MAX_URL = 8192
};

bool link_check_flags(const arguments *given)
{
    const char *url = argument_text(given, "server");
    if (!url)
        return !argument_text(given, "key_file") || complain("--key-file goes only with --server.");
    bool is_http = strncasecmp(url, "http://", 7) == 0 || strncasecmp(url, "https://", 8) == 0;
    return ((is_http || !strstr(url, "://")) && !strpbrk(url, "?# ")) ||
           complain("--server must be an address such as http://localhost:8080, not %s.", url);
}

static bool keep_key(daemon_link *link, span key, const char *source)
{
    for (const char *at = key.at; at < key.end; at++)
        if (*at <= ' ' || *at > '~')
            return complain("The key in %s has a space, or a character that is not ASCII.", source);
    link->key = strndup(key.at, span_size(key));
    return link->key || complain_of_memory();
}

/* The daemon's own file of keys will do. */
static bool read_key(daemon_link *link, const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return complain("%s cannot be read: %s.", path, strerror(errno));
    char line[MAX_KEY_LINE];
    span key = span_of("");
    while (span_empty(key) && fgets(line, sizeof line, file) && *line) {
        key = span_trim(span_of(line));
        if (span_starts(key, "#"))
            key.end = key.at;
    }
    fclose(file);
    return span_empty(key) ? complain("%s holds no key.", path) : keep_key(link, key, path);
}

bool link_open(const arguments *given, daemon_link *link)
{
    *link = (daemon_link){.curl = curl_easy_init(), .url = argument_text(given, "server")};
    if (!link->curl)
        return complain("libcurl could not start.");
    const char *path = argument_text(given, "key_file"), *variable = getenv("JACOBID_KEY");
    if (path)
        return read_key(link, path);
    return !variable || !*variable || keep_key(link, span_trim(span_of(variable)), "JACOBID_KEY");
}

void link_close(daemon_link *link)
{
    curl_easy_cleanup(link->curl);
    free(link->key);
    *link = (daemon_link){0};
}

typedef struct attempt {
    daemon_link *link;
    const daemon_call *call;
    api_buffer *answer;
    bool has_streamed, has_enough;
    double heard_at, interrupted_at;
    char fault[CURL_ERROR_SIZE];
} attempt;

static long status_of(const daemon_link *link)
{
    long status = 0;
    curl_easy_getinfo(link->curl, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

/* A proxy's page is no sign of life, though its status may be 200 too. */
static bool is_stream(const daemon_link *link)
{
    const char *type = NULL;
    curl_easy_getinfo(link->curl, CURLINFO_CONTENT_TYPE, &type);
    return type && span_starts(span_of(type), "text/event-stream");
}

static size_t on_bytes(char *bytes, size_t one, size_t size, void *context)
{
    (void)one;
    attempt *a = context;
    a->heard_at = clock_seconds();
    if (!api_buffer_append(a->answer, bytes, size))
        return 0;
    if (a->call->consume && is_stream(a->link)) {
        a->has_streamed = true;
        a->has_enough = !a->call->consume(a->call->context, a->answer);
    }
    return a->has_enough ? 0 : size;
}

/* A job that has been sent may yet be stored, and only the answer says which one to cancel. */
static int should_hang_up(void *context, curl_off_t to_receive, curl_off_t received,
                          curl_off_t to_send, curl_off_t sent)
{
    (void)to_receive, (void)received;
    attempt *a = context;
    double now = clock_seconds();
    if (!interrupt_is_pending())
        return a->call->consume && now - a->heard_at > (double)STREAM_SILENCE;
    if (a->interrupted_at == 0)
        a->interrupted_at = now;
    bool has_grace = a->call->is_farewell || (a->call->creates_job && sent > 0 && sent == to_send);
    return !has_grace || now - a->interrupted_at > GRACE;
}

static CURLcode perform(attempt *a, const struct curl_slist *headers)
{
    const daemon_link *link = a->link;
    span root = span_of(link->url);
    while (!span_empty(root) && root.end[-1] == '/')
        root.end--;
    char url[MAX_URL];
    snprintf(url, sizeof url, "%.*s/v1/%s", (int)span_size(root), root.at, a->call->path);

    CURL *curl = link->curl;
    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, a->fault);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    if (link->key) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, link->key);
    }
    const api_buffer *body = a->call->body;
    if (body) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)body->size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body->data ? body->data : "");
    }
    if (!a->call->consume) {
        curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
        curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, OTHER_SILENCE);
    }
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_bytes);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, a);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, should_hang_up);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, a);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    api_buffer_clear(a->answer);
    return curl_easy_perform(curl);
}

static void note_refusal(daemon_link *link, const api_buffer *answer)
{
    json_t *problem = json_loadb(answer->data, answer->size, 0, NULL);
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    const char *advice = link->status == 401 ? " Set JACOBID_KEY, or give --key-file." : "";
    if (detail)
        snprintf(link->detail, sizeof link->detail, "%s%s", detail, advice);
    else
        snprintf(link->detail, sizeof link->detail,
                 "%s answered with status %ld, and not as jacobid does.", link->url, link->status);
    json_decref(problem);
}

/* Whether the attempt succeeded. If not, the link says why. */
static bool judge(const attempt *a, CURLcode outcome)
{
    daemon_link *link = a->link;
    link->status = status_of(link);
    link->has_answered |= link->status != 0;
    if (link->status >= 300) {
        note_refusal(link, a->answer);
        return false;
    }
    if (a->call->consume ? a->has_enough : outcome == CURLE_OK)
        return true;
    link->status = 0;
    const char *cause = *a->fault ? a->fault : curl_easy_strerror(outcome);
    if (a->answer->failed)
        text_copy(link->detail, sizeof link->detail, "There is not enough memory for the answer.");
    else
        snprintf(link->detail, sizeof link->detail, "The daemon at %s does not answer: %s.",
                 link->url, outcome == CURLE_OK ? "its stream ended early" : cause);
    return false;
}

static bool may_pass(long status)
{
    return status == 0 || status == 408 || status == 429 || (status >= 502 && status <= 504);
}

/* The jitter keeps clients that failed together from returning together. */
static double pause_for(const daemon_link *link, double usual)
{
    curl_off_t asked = 0;
    curl_easy_getinfo(link->curl, CURLINFO_RETRY_AFTER, &asked);
    return fmax((double)asked, 0) + usual * (1 - arc4random_uniform(500) / 1000.0);
}

static bool sleep_unless_interrupted(double seconds, const daemon_call *call)
{
    for (double end = clock_seconds() + seconds; call->is_farewell || !interrupt_is_pending();) {
        if (clock_seconds() >= end)
            return true;
        clock_sleep(NAP);
    }
    return false;
}

static bool keep_trying(daemon_link *link, const daemon_call *call,
                        const struct curl_slist *headers, api_buffer *answer)
{
    for (double failing_since = 0, usual = FIRST_PAUSE;; usual = fmin(2 * usual, LONGEST_PAUSE)) {
        attempt a = {link, call, answer, .heard_at = clock_seconds()};
        if (judge(&a, perform(&a, headers)))
            return true;
        if (failing_since == 0 || a.has_streamed) {
            failing_since = clock_seconds();
            usual = FIRST_PAUSE;
        }
        double patience = call->is_farewell    ? GRACE
                          : link->has_answered ? PATIENCE
                                               : PATIENCE_WITH_A_STRANGER;
        double pause = pause_for(link, usual);
        if (answer->failed || !may_pass(link->status) ||
            clock_seconds() + pause > failing_since + patience)
            return false;
        progress_note(link->status == 429 ? "the daemon is busy; waiting" : "trying again");
        if (!sleep_unless_interrupted(pause, call))
            return false;
    }
}

static bool add_header(struct curl_slist **headers, const char *name, const char *value)
{
    char line[160];
    snprintf(line, sizeof line, "%s: %s", name, value);
    struct curl_slist *longer = curl_slist_append(*headers, line);
    if (longer)
        *headers = longer;
    return longer;
}

bool link_call(daemon_link *link, const daemon_call *call, api_buffer *answer)
{
    char key[33];
    text_random_hex(key, sizeof key);
    text_copy(link->detail, sizeof link->detail, "There is not enough memory.");
    struct curl_slist *headers = NULL;
    bool ok = (!call->content_type || add_header(&headers, "Content-Type", call->content_type)) &&
              (!call->creates_job || add_header(&headers, "Idempotency-Key", key)) &&
              keep_trying(link, call, headers, answer);
    curl_slist_free_all(headers);
    return ok;
}
