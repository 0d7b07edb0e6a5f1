#include "server/http/head.h"

#include <string.h>
#include <sys/param.h>

#include <microhttpd.h>

#include "server/support/text.h"

/* A target, with a record for each of its parameters, must leave room in the library's 32 KiB. */
enum {
    MAX_TARGET_BYTES = 30 << 10,
    BYTES_A_PARAMETER = 160,
    OWN_REQUEST_ID_SIZE = 17
};

bool head_cut_query(char *target)
{
    char *query = strchr(target, '?');
    size_t bytes = strlen(target);
    for (const char *at = query; at; at = strchr(at + 1, '&'))
        bytes += BYTES_A_PARAMETER;
    if (!query || bytes <= MAX_TARGET_BYTES)
        return false;
    query[query[1] != '\0'] = '\0';
    return true;
}

/* A balancer's id is kept, so that one search finds a request in both logs. */
static void choose_request_id(http_exchange *exchange)
{
    static const char plain[] =
        "0123456789-_.:ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    const char *given = exchange_header(exchange, "X-Request-Id");
    size_t length = given ? strspn(given, plain) : 0;
    if (length > 0 && length < REQUEST_ID_SIZE && !given[length])
        text_copy(exchange->request.id, REQUEST_ID_SIZE, given);
    else
        text_random_hex(exchange->request.id, OWN_REQUEST_ID_SIZE);
}

/* The target may be a whole URL, whose host then counts and not the header's (RFC 9112, 3.2.2). */
static void split_target(http_exchange *exchange, const char *target)
{
    http_request *request = &exchange->request;
    request->path = target;
    if (strncasecmp(target, "http://", strlen("http://")) != 0 &&
        strncasecmp(target, "https://", strlen("https://")) != 0)
        return;
    const char *host = strchr(target, '/') + strlen("//");
    size_t length = strcspn(host, "/");
    request->path = host[length] ? host + length : "/";
    api_buffer_append(&request->overrides, "Host", sizeof "Host");
    api_buffer_append(&request->overrides, host, length);
    api_buffer_append(&request->overrides, "", 1);
}

typedef struct header_lines {
    const char *name, *first;
    bool differ;
    api_buffer *joined; /* Or NULL. */
} header_lines;

static enum MHD_Result add_line(void *context, enum MHD_ValueKind kind, const char *name,
                                const char *value)
{
    (void)kind;
    header_lines *lines = context;
    if (!value || strcasecmp(name, lines->name) != 0)
        return MHD_YES;
    if (lines->joined)
        api_buffer_printf(lines->joined, "%s%s", lines->first ? ", " : "", value);
    if (lines->first)
        lines->differ |= strcmp(value, lines->first) != 0;
    else
        lines->first = value;
    return MHD_YES;
}

/* Returns whether the header's lines differ, and appends them to `joined` unless that is NULL. */
static bool gather_lines(const http_exchange *exchange, const char *name, api_buffer *joined)
{
    header_lines lines = {.name = name, .joined = joined};
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, add_line, &lines);
    return lines.differ;
}

/* Several lines of a list mean the same as one with commas (RFC 9110, 5.3). */
static void join_lists(http_exchange *exchange)
{
    static const char *const lists[] = {"Accept", "Accept-Encoding", "Content-Encoding", "Prefer"};
    api_buffer *overrides = &exchange->request.overrides;
    for (size_t k = 0; k < COUNT_OF(lists); k++) {
        if (!gather_lines(exchange, lists[k], NULL))
            continue;
        api_buffer_append(overrides, lists[k], strlen(lists[k]) + 1);
        gather_lines(exchange, lists[k], overrides);
        api_buffer_append(overrides, "", 1);
    }
}

/* A proxy might go by the other line, and so judge another request than we do. */
static bool check_singles(const http_exchange *exchange, api_error *error)
{
    static const char *const singles[] = {"Host", "Origin", "Authorization", "Idempotency-Key"};
    for (size_t k = 0; k < COUNT_OF(singles); k++)
        if (gather_lines(exchange, singles[k], NULL))
            return api_refuse(error, 400, "invalid_header",
                              "The header %s comes twice, with different values. Send one.",
                              singles[k]);
    return true;
}

bool head_read(http_exchange *exchange, const char *target, bool was_cut, api_error *error)
{
    choose_request_id(exchange);
    split_target(exchange, target);
    join_lists(exchange);
    if (exchange->request.overrides.failed) {
        api_buffer_free(&exchange->request.overrides);
        return api_refuse(error, 400, "invalid_header", "The repeated headers are too long.");
    }
    if (was_cut)
        return api_refuse(error, 400, "invalid_parameter",
                          "The query is too long. Send at most %d parameters in 24 KiB, and put "
                          "long options in the body.",
                          MAX_PARAMETERS);
    return check_singles(exchange, error);
}
