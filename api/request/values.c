#include "api/request/values.h"

#include <math.h>
#include <stdio.h>

#include "api/buffer.h"
#include "api/strategies/values.h"
#include "api/text/number.h"

static json_t *load(span text)
{
    return json_loadb(text.at, span_size(text), JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
}

static json_t *flag_from_text(span text)
{
    static const char *const words[] = {"true", "false", "1", "0", "yes", "no", "on", "off", ""};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (span_is(text, words[k]))
            return json_boolean(k % 2 == 0);
    return NULL;
}

static json_t *number_from_text(span text)
{
    size_t whole;
    double value;
    if (span_to_size(text, &whole) && whole <= BJ_MAX_PAIRS)
        return json_integer((json_int_t)whole);
    return number_parse(text.at, text.end, &value) == text.end ? json_real(value) : NULL;
}

static json_t *list_from_text(span text, bool numbers)
{
    if (span_starts(text, "["))
        return load(text);
    json_t *list = json_array();
    for (const char *comma = text.at; comma && list;) {
        comma = memchr(text.at, ',', span_size(text));
        span item = span_trim((span){text.at, comma ? comma : text.end});
        text.at = comma ? comma + 1 : text.end;
        list = api_push(list,
                        numbers ? number_from_text(item) : json_stringn(item.at, span_size(item)));
    }
    return list;
}

static json_t *end_from_text(span text, bool is_low)
{
    span bare = span_trim(text), word = bare;
    bool is_negative = span_take(&word, "-");
    if (!is_negative)
        span_take(&word, "+");
    bool is_infinite = span_is(word, "inf") || span_is(word, "infinity");
    if (is_infinite && is_negative != is_low)
        return NULL;
    return is_infinite || span_empty(bare) || span_is(bare, "null") ? json_null()
                                                                    : number_from_text(bare);
}

static json_t *interval_from_text(span text)
{
    if (span_starts(text, "[") && text.end[-1] == ']')
        text = (span){text.at + 1, text.end - 1};
    const char *comma = memchr(text.at, ',', span_size(text));
    if (!comma)
        return NULL;
    json_t *ends = api_push(json_array(), end_from_text((span){text.at, comma}, true));
    return api_push(ends, end_from_text((span){comma + 1, text.end}, false));
}

json_t *value_from_text(span text, spelling how)
{
    if (memchr(text.at, 0, span_size(text)))
        return NULL;
    span bare = span_trim(text);
    json_t *value = NULL;
    if (how == SPELLED_FLAG)
        value = flag_from_text(bare);
    else if (how == SPELLED_NUMBER)
        value = number_from_text(bare);
    else if (how == SPELLED_INTERVAL)
        value = interval_from_text(bare);
    else if (how != SPELLED_WORD)
        value = list_from_text(bare, how == SPELLED_LIST);
    else if (span_starts(bare, "{"))
        value = load(bare);
    text = span_empty(bare) ? text : bare; /* A delimiter may be a space or a tab. */
    return value ? value : json_stringn(text.at, span_size(text));
}

void field_fail(field f, const char *expected)
{
    api_buffer shown = {.cap = 80};
    bool whole = api_buffer_json(&shown, f.value);
    api_error_set(f.error, 422, "invalid_field", "%s must be %s, not %s%s.", f.name, expected,
                  shown.data ? shown.data : "", whole ? "" : "..");
    api_buffer_free(&shown);
}

bool field_flag(field f, bool *flag)
{
    *flag = json_is_true(f.value);
    return json_is_boolean(f.value) || field_refuse(f, "true or false");
}

bool field_size(field f, size_t low, size_t high, size_t *size)
{
    int64_t number;
    if (api_whole_number(f.value, (int64_t)low, (int64_t)high, &number)) {
        *size = (size_t)number;
        return true;
    }
    char expected[80];
    snprintf(expected, sizeof expected, "a whole number from %zu to %zu", low, high);
    return field_refuse(f, expected);
}

bool field_fraction(field f, double *fraction)
{
    *fraction = json_number_value(f.value);
    return (json_is_number(f.value) && *fraction >= 0 && *fraction < 1) ||
           field_refuse(f, "a number from 0 to below 1");
}

/* NaN if it is neither a number nor null. */
static double interval_end(const json_t *end, double if_open)
{
    return json_is_null(end) ? if_open : json_is_number(end) ? json_number_value(end) : NAN;
}

bool field_interval(field f, api_interval *interval)
{
    *interval = (api_interval){interval_end(json_array_get(f.value, 0), -INFINITY),
                               interval_end(json_array_get(f.value, 1), INFINITY)};
    return (json_array_size(f.value) == 2 && interval->low <= interval->high) ||
           field_refuse(f, "[low, high], with low <= high and null for an open end");
}

bool field_range(field f, api_range *range)
{
    int64_t first, last;
    if (json_array_size(f.value) != 2 ||
        !api_whole_number(json_array_get(f.value, 0), 1, INT32_MAX, &first) ||
        !api_whole_number(json_array_get(f.value, 1), first, INT32_MAX, &last))
        return field_refuse(f, "[first, last], two whole numbers with 1 <= first <= last");
    *range = (api_range){(size_t)first, (size_t)last};
    return true;
}

unsigned field_word(field f, const char *const *words)
{
    for (unsigned k = 1; words[k]; k++)
        if (json_is_string(f.value) && strcmp(json_string_value(f.value), words[k]) == 0)
            return k;

    api_buffer expected = {.cap = 200};
    for (unsigned k = 1; words[k]; k++)
        api_buffer_printf(&expected, "%s\"%s\"",
                          k == 1         ? ""
                          : words[k + 1] ? ", "
                                         : " or ",
                          words[k]);
    field_fail(f, expected.data ? expected.data : "another word");
    api_buffer_free(&expected);
    return 0;
}
