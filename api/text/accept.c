#include "api/text/accept.h"

#include <strings.h>

#include "api/text/number.h"
#include "api/text/span.h"

/* Takes the text up to a `separator` that is not in quotes, and drops that. */
static span take_until(span *text, char separator)
{
    const char *start = text->at, *at = start;
    for (bool quoted = false; at < text->end && (quoted || *at != separator); at++) {
        if (quoted && *at == '\\' && at + 1 < text->end)
            at++;
        else if (*at == '"')
            quoted = !quoted;
    }
    text->at = at < text->end ? at + 1 : at;
    return span_trim((span){start, at});
}

static bool same_letters(span a, span b)
{
    return span_size(a) == span_size(b) && strncasecmp(a.at, b.at, span_size(a)) == 0;
}

static unsigned match_type(span range, span type)
{
    if (same_letters(range, type))
        return ACCEPTED_BY_NAME;
    span group = take_until(&range, '/');
    if (!span_is(range, "*"))
        return 0;
    return same_letters(group, take_until(&type, '/')) ? 2 : span_is(group, "*");
}

static unsigned match_coding(span listed, span coding)
{
    return same_letters(listed, coding) ? ACCEPTED_BY_NAME : span_is(listed, "*");
}

/* A weight that makes no sense is ignored. */
static double quality_in(span parameters)
{
    while (!span_empty(parameters)) {
        span value = take_until(&parameters, ';'), name = take_until(&value, '=');
        double quality;
        if (span_is(name, "q") && number_parse(value.at, value.end, &quality) == value.end &&
            quality >= 0 && quality <= 1)
            return quality;
    }
    return 1;
}

static acceptance rate(const char *header, span wanted, unsigned (*match)(span, span))
{
    span rest = span_of(header);
    acceptance best = {0};
    while (!span_empty(rest)) {
        span item = take_until(&rest, ',');
        unsigned specificity = match(take_until(&item, ';'), wanted);
        if (specificity > best.specificity)
            best = (acceptance){quality_in(item), specificity};
    }
    return best;
}

acceptance accept_rate(const char *header, const char *type)
{
    span with_parameters = span_of(type);
    return rate(header, take_until(&with_parameters, ';'), match_type);
}

acceptance accept_rate_coding(const char *header, const char *coding)
{
    return rate(header, span_of(coding), match_coding);
}

bool accept_prefers(acceptance a, acceptance b)
{
    return a.quality > b.quality ||
           (a.quality == b.quality && a.quality > 0 && a.specificity > b.specificity);
}
