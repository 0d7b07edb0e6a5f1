#include "api/payload/directory.h"

/* More than any request or result has, and few enough that no size overflows. */
#define MAX_DOUBLES 0x1p34

static const char *const symmetry_texts[] = {[API_GENERAL] = "",
                                             [API_HERMITIAN] = "\"hermitian\"",
                                             [API_SYMMETRIC] = "\"symmetric\"",
                                             [API_SKEW] = "\"skew\""};

static void append_array(api_buffer *text, const api_array *array)
{
    api_buffer_text(text, "\"");
    api_buffer_text(text, array->name);
    for (size_t axis = 0; axis < array->rank; axis++) {
        api_buffer_text(text, axis == 0 ? "\":{\"shape\":[" : ",");
        api_buffer_size(text, array->shape[axis]);
    }
    api_buffer_text(text, "]");
    if (array->is_complex)
        api_buffer_text(text, ",\"complex\":true");
    if (array->holds_vectors)
        api_buffer_text(text, ",\"vectors\":true");
    if (array->symmetry && api_buffer_text(text, ",\"symmetry\":"))
        api_buffer_text(text, symmetry_texts[array->symmetry]);
    if (array->is_sparse && api_buffer_text(text, ",\"nonzeros\":"))
        api_buffer_size(text, array->nonzeros);
    api_buffer_text(text, "}");
}

void directory_open(api_buffer *text, const api_array *arrays, size_t count)
{
    api_buffer_text(text, "{\"format\":2,\"arrays\":{");
    for (size_t k = 0; k < count; k++) {
        api_buffer_text(text, k > 0 ? "," : "");
        append_array(text, &arrays[k]);
    }
    api_buffer_text(text, "}");
}

bool directory_split(span text, json_members *members)
{
    api_error unused;
    reading r = {.limits = &(api_limits){0}, .error = &unused, .name = "payload"};
    return scan_members(&r, (json_text){text, text}, members);
}

span directory_member(const json_members *members, const char *name)
{
    const json_text *text = scan_member(members, name);
    return text ? text->value : span_of("");
}

bool directory_size(const json_members *members, const char *name, size_t most, size_t *size)
{
    return span_to_size(directory_member(members, name), size) && *size <= most;
}

unsigned directory_format(const json_members *members)
{
    span format = directory_member(members, "format");
    return span_empty(format) ? 1 : span_is(format, "2") ? 2 : 0;
}

static bool read_shape(span text, api_array *array)
{
    double doubles = (double)api_array_width(array);
    if (!scan_take(&text, '['))
        return false;
    do {
        span digits = {text.at, text.at};
        while (digits.end < text.end && is_digit(*digits.end))
            digits.end++;
        if (array->rank == API_MAX_RANK || !span_to_size(digits, &array->shape[array->rank]))
            return false;
        size_t length = array->shape[array->rank++];
        doubles *= length > 0 ? (double)length : 1;
        text.at = digits.end;
    } while (scan_take(&text, ','));
    return scan_take(&text, ']') && doubles <= MAX_DOUBLES;
}

static bool read_symmetry(span text, api_array *array)
{
    for (array->symmetry = API_GENERAL; array->symmetry <= API_SKEW; array->symmetry++)
        if (span_equal(text, span_of(symmetry_texts[array->symmetry])))
            return array->symmetry == API_GENERAL ||
                   (array->rank >= 2 && api_array_rows(array) == api_array_columns(array));
    return false;
}

static bool read_array(const json_member *listed, api_array *array)
{
    json_members traits;
    if (strlen(listed->name) >= sizeof array->name || !directory_split(listed->text.value, &traits))
        return false;
    *array = (api_array){.is_complex = scan_member(&traits, "complex"),
                         .holds_vectors = scan_member(&traits, "vectors"),
                         .is_sparse = scan_member(&traits, "nonzeros")};
    memcpy(array->name, listed->name, strlen(listed->name));
    return read_shape(directory_member(&traits, "shape"), array) &&
           read_symmetry(directory_member(&traits, "symmetry"), array) &&
           (!array->is_sparse ||
            directory_size(&traits, "nonzeros", api_array_doubles(array), &array->nonzeros));
}

bool directory_read(const json_members *members, api_array *arrays, size_t capacity, size_t *count)
{
    json_members listed;
    if (!directory_split(directory_member(members, "arrays"), &listed) || listed.count > capacity)
        return false;
    for (size_t k = 0; k < listed.count; k++)
        if (!read_array(&listed.items[k], &arrays[k]))
            return false;
    *count = listed.count;
    return listed.count > 0;
}
