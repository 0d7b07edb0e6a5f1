#include "api/run/events.h"

#include <math.h>

#include "api/request/names.h"

static json_t *number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *sweep_event(const bj_sweep *sweep)
{
    /* clang-format off */
    json_t *data = json_pack("{sI so so sI sI ss}",
                             "sweep", (json_int_t)sweep->sweep,
                             "off_norm", number_or_null(sweep->off_norm),
                             "contraction", number_or_null(sweep->contraction),
                             "transformed", (json_int_t)sweep->transformed,
                             "skipped", (json_int_t)sweep->skipped,
                             "method", api_method_names[sweep->method]);
    /* clang-format on */
    if (isnan(sweep->min_cosine) ||
        json_object_set_new(data, "min_cosine", json_real(sweep->min_cosine)) == 0)
        return data;
    json_decref(data);
    return NULL;
}

json_t *stage_event(const bj_progress *progress)
{
    /* clang-format off */
    return json_pack("{ss sI sI sI}",
                     "stage", progress->stage,
                     "number", (json_int_t)progress->stage_number,
                     "done", (json_int_t)progress->done,
                     "total", (json_int_t)progress->total);
    /* clang-format on */
}
