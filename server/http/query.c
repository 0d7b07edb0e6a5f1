#include "server/http/query.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include <microhttpd.h>

#include "server/support/clock.h"
#include "server/support/text.h"

static const double MAX_WAIT_SECONDS = 3600;

typedef struct query_reading {
    http_request *request;
    bool too_many, has_nul;
} query_reading;

static enum MHD_Result add_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                     size_t name_size, const char *value, size_t value_size)
{
    (void)kind;
    query_reading *reading = context;
    http_request *request = reading->request;
    if (strlen(name) != name_size || (value && strlen(value) != value_size))
        reading->has_nul = true;
    else if (request->parameter_count == MAX_PARAMETERS)
        reading->too_many = true;
    else if (*name || value)
        request->parameters[request->parameter_count++] = (api_parameter){name, value};
    return MHD_YES;
}

bool query_read(http_exchange *exchange, api_error *error)
{
    query_reading reading = {.request = &exchange->request};
    MHD_get_connection_values_n(exchange->connection, MHD_GET_ARGUMENT_KIND, add_parameter,
                                &reading);
    if (reading.has_nul)
        return api_refuse(error, 400, "invalid_parameter", "The query holds %%00. Remove it.");
    return !reading.too_many ||
           api_refuse(error, 400, "invalid_parameter",
                      "The query has more than %d parameters. Send fewer.", MAX_PARAMETERS);
}

const char *query_take(http_exchange *exchange, const char *name)
{
    http_request *request = &exchange->request;
    const char *value = NULL;
    size_t kept = 0;
    for (size_t k = 0; k < request->parameter_count; k++) {
        api_parameter parameter = request->parameters[k];
        if (strcmp(parameter.name, name) == 0)
            value = parameter.value ? parameter.value : "";
        else
            request->parameters[kept++] = parameter;
    }
    request->parameter_count = kept;
    return value;
}

bool query_take_count(http_exchange *exchange, const char *name, int64_t least, int64_t most,
                      int64_t *value, api_error *error)
{
    const char *text = query_take(exchange, name);
    return !text || (text_to_count(text, value) && *value >= least && *value <= most) ||
           api_refuse(error, 400, "invalid_parameter",
                      "The parameter %s must be a whole number from %" PRId64 " to %" PRId64
                      ", not '%.40s'.",
                      name, least, most, text);
}

/* A preference that makes no sense is ignored (RFC 7240). */
static bool preferred_wait(const char *preferences, double *seconds)
{
    for (const char *at = preferences; at && *at; at += strcspn(at, ",")) {
        at += strspn(at, ", \t");
        if (strncasecmp(at, "wait", strlen("wait")) != 0)
            continue;
        const char *value = at + strlen("wait");
        value += strspn(value, " \t=\"");
        char number[32];
        size_t length = strcspn(value, ",; \t\"");
        text_copy(number, length < sizeof number ? length + 1 : sizeof number, value);
        return text_to_seconds(number, seconds);
    }
    return false;
}

bool query_take_wait(http_exchange *exchange, api_error *error)
{
    const char *text = query_take(exchange, "wait");
    double seconds;
    if (text && !text_to_seconds(text, &seconds))
        return api_refuse(error, 400, "invalid_parameter",
                          "The parameter wait must be a number of seconds, not '%.40s'.", text);
    exchange->inquiry.waits = text || preferred_wait(exchange_header(exchange, "Prefer"), &seconds);
    if (exchange->inquiry.waits)
        exchange->inquiry.wait_until = clock_seconds() + fmin(seconds, MAX_WAIT_SECONDS);
    return true;
}

bool query_take_view(http_exchange *exchange, api_document document, api_error *error)
{
    const http_request *request = &exchange->request;
    return api_view_parse(document, request->parameters, request->parameter_count,
                          &exchange->inquiry.view, error);
}

bool query_is_spent(const http_exchange *exchange, api_error *error)
{
    return exchange->request.parameter_count == 0 ||
           api_refuse(error, 400, "unknown_parameter",
                      "This route has no parameter '%.60s'. Remove it.",
                      exchange->request.parameters[0].name);
}
