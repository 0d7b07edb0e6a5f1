#include "api/formats/formats.h"
#include "api/formats/report.h"

/* Text is taken for a table if it is nothing else. Once that has failed, there may be a better
 * guess. */
static bool explain_failed_table(reading *r, span file)
{
    if (r->error->status != 422 || !span_find(file, "\"matrix\":"))
        return false;
    return api_refuse(r->error, 400, "malformed_json",
                      "%s: this looks like a JSON job, but something stands before its '{'. "
                      "JSON has no comments or code fences; remove them.",
                      r->name);
}

bool read_text(reading *r, span text, matrix *m)
{
    return (report_format(r, m, "table") && read_table(r, text, m)) ||
           explain_failed_table(r, text);
}
