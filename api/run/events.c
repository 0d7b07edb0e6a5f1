#include "api/run/events.h"

#include <assert.h>
#include <math.h>

#include "api/buffer.h"
#include "api/request/names.h"

/* A buffer that is as large as its cap never grows, so it can lie in the event. */
static api_buffer buffer_in(event_text *event)
{
    return (api_buffer){
        .data = event->json, .capacity = sizeof event->json - 1, .cap = sizeof event->json - 1};
}

static void put_count(api_buffer *out, const char *before, size_t count)
{
    api_buffer_text(out, before);
    api_buffer_size(out, count);
}

static void put_number(api_buffer *out, const char *before, double value)
{
    api_buffer_text(out, before);
    api_buffer_number(out, value);
}

/* The names are the library's own, and need no escapes. */
static void put_name(api_buffer *out, const char *before, const char *name)
{
    api_buffer_text(out, before);
    api_buffer_text(out, "\"");
    api_buffer_text(out, name);
    api_buffer_text(out, "\"");
}

event_text sweep_event(const bj_sweep *sweep)
{
    event_text event;
    api_buffer out = buffer_in(&event);
    put_count(&out, "{\"sweep\":", sweep->sweep);
    put_number(&out, ",\"off_norm\":", sweep->off_norm);
    put_number(&out, ",\"contraction\":", sweep->contraction);
    put_count(&out, ",\"transformed\":", sweep->transformed);
    put_count(&out, ",\"skipped\":", sweep->skipped);
    put_name(&out, ",\"method\":", api_method_names[sweep->method]);
    if (!isnan(sweep->min_cosine))
        put_number(&out, ",\"min_cosine\":", sweep->min_cosine);
    api_buffer_text(&out, "}");
    assert(!out.failed);
    return event;
}

event_text stage_event(const bj_progress *progress)
{
    event_text event;
    api_buffer out = buffer_in(&event);
    put_name(&out, "{\"stage\":", progress->stage);
    put_count(&out, ",\"number\":", progress->stage_number);
    put_count(&out, ",\"done\":", progress->done);
    put_count(&out, ",\"total\":", progress->total);
    api_buffer_text(&out, "}");
    assert(!out.failed);
    return event;
}
