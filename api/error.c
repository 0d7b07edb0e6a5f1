#include "api/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "api/text/utf8.h"

static const struct {
    unsigned status;
    const char *phrase;
} phrases[] = {
    {400, "Bad Request"},
    {401, "Unauthorized"},
    {403, "Forbidden"},
    {404, "Not Found"},
    {405, "Method Not Allowed"},
    {406, "Not Acceptable"},
    {408, "Request Timeout"},
    {409, "Conflict"},
    {410, "Gone"},
    {411, "Length Required"},
    {413, "Content Too Large"},
    {415, "Unsupported Media Type"},
    {421, "Misdirected Request"},
    {422, "Unprocessable Content"},
    {429, "Too Many Requests"},
    {500, "Internal Server Error"},
    {501, "Not Implemented"},
    {503, "Service Unavailable"},
    {507, "Insufficient Storage"},
};

static const char *status_phrase(unsigned status)
{
    for (size_t k = 0; k < sizeof phrases / sizeof *phrases; k++)
        if (phrases[k].status == status)
            return phrases[k].phrase;
    return "Error";
}

void api_error_set(api_error *error, unsigned status, const char *code, const char *format, ...)
{
    /* Formatted aside, so that an argument may be the old detail. */
    api_error fresh = {.status = status, .code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.detail, sizeof fresh.detail, format, arguments);
    va_end(arguments);
    utf8_make_printable(fresh.detail);
    *error = fresh;
}

void api_error_from_library(api_error *error, const bj_error *failure)
{
    unsigned status = failure->status == BJ_OUT_OF_MEMORY ? 503 : 422;
    const char *detail = failure->detail[0] ? failure->detail : bj_status_message(failure->status);
    api_error_set(error, status, bj_status_code(failure->status), "%s", detail);
}

json_t *api_error_json(const api_error *error)
{
    return json_pack("{ss ss si ss ss}", "type", "about:blank", "title",
                     status_phrase(error->status), "status", (int)error->status, "code",
                     error->code, "detail", error->detail);
}
