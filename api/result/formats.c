#include "api/result/formats.h"

#include "api/text/accept.h"

/* Between equals in an Accept header, the earlier one wins. */
static const result_format formats[] = {
    [API_JSON] = {"", "application/json", true, true, lay_out_json},
    [API_NPZ] = {".npz", "application/x-npz", true, true, lay_out_npz},
    [API_CSV] = {".csv", "text/csv; charset=utf-8", false, true, lay_out_csv},
    [API_NPY] = {".npy", "application/octet-stream", false, false, lay_out_npy},
    [API_MTX] = {".mtx", "text/plain; charset=utf-8", false, false, lay_out_mtx},
    [API_TABLE] = {".txt", "text/plain; charset=utf-8", true, true, lay_out_table},
};

#define FORMAT_COUNT (sizeof formats / sizeof *formats)

const result_format *result_format_of(api_document document)
{
    return &formats[document.format];
}

const char *api_document_content_type(api_document document)
{
    return formats[document.format].content_type;
}

const char *api_document_ending(api_document document)
{
    return formats[document.format].ending;
}

bool api_document_is_whole(api_document document)
{
    return formats[document.format].is_whole;
}

bool api_document_named(const char *name, api_document *document)
{
    span stem = {name, name + strspn(name, "abcdefghijklmnopqrstuvwxyz_")};
    bool is_whole = span_equal(stem, span_of("result"));
    if (span_empty(stem) || span_size(stem) >= sizeof document->array)
        return false;
    for (api_format format = 0; format < FORMAT_COUNT; format++)
        if (formats[format].is_whole == is_whole && strcmp(stem.end, formats[format].ending) == 0) {
            *document = (api_document){.format = format};
            if (!is_whole)
                memcpy(document->array, stem.at, span_size(stem));
            return true;
        }
    return false;
}

static acceptance find_best(const char *accept, api_format *best_format)
{
    acceptance best = {0};
    *best_format = API_JSON;
    for (api_format format = 0; accept && format < FORMAT_COUNT; format++) {
        if (!formats[format].is_negotiable)
            continue;
        acceptance rating = accept_rate(accept, formats[format].content_type);
        if (accept_prefers(rating, best)) {
            best = rating;
            *best_format = format;
        }
    }
    return best;
}

api_document api_document_accepted(const char *accept)
{
    api_document document = {0};
    find_best(accept, &document.format);
    return document;
}

bool api_accepts_events(const char *accept)
{
    acceptance events = accept_rate(accept ? accept : "", "text/event-stream");
    api_format unused;
    return events.specificity == ACCEPTED_BY_NAME && events.quality > 0 &&
           !accept_prefers(find_best(accept, &unused), events);
}
