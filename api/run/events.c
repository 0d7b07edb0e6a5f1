#include "api/run/events.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "api/request/names.h"
#include "api/text/number.h"

enum {
    LONGEST_NAME = 32
};

/* Each of these writes some text and then a value, and returns the end. */
static char *put_count(char *out, const char *text, size_t count)
{
    char digits[24] = "", *first = digits + sizeof digits - 1;
    do
        *--first = (char)('0' + count % 10);
    while (count /= 10);
    return stpcpy(stpcpy(out, text), first);
}

static char *put_number(char *out, const char *text, double value)
{
    out = stpcpy(out, text);
    return isfinite(value) ? number_format(value, out) : stpcpy(out, "null");
}

/* The names are the library's own, and need no escapes. */
static char *put_name(char *out, const char *text, const char *name)
{
    assert(strlen(name) <= LONGEST_NAME && !strpbrk(name, "\"\\"));
    return stpcpy(stpcpy(stpcpy(stpcpy(out, text), "\""), name), "\"");
}

event_text sweep_event(const bj_sweep *sweep)
{
    event_text event;
    char *out = put_count(event.json, "{\"sweep\":", sweep->sweep);
    out = put_number(out, ",\"off_norm\":", sweep->off_norm);
    out = put_number(out, ",\"contraction\":", sweep->contraction);
    out = put_count(out, ",\"transformed\":", sweep->transformed);
    out = put_count(out, ",\"skipped\":", sweep->skipped);
    out = put_name(out, ",\"method\":", api_method_names[sweep->method]);
    if (!isnan(sweep->min_cosine))
        out = put_number(out, ",\"min_cosine\":", sweep->min_cosine);
    memcpy(out, "}", sizeof "}");
    return event;
}

event_text stage_event(const bj_progress *progress)
{
    event_text event;
    char *out = put_name(event.json, "{\"stage\":", progress->stage);
    out = put_count(out, ",\"number\":", progress->stage_number);
    out = put_count(out, ",\"done\":", progress->done);
    out = put_count(out, ",\"total\":", progress->total);
    memcpy(out, "}", sizeof "}");
    return event;
}
