#include "api/buffer.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/pages.h"
#include "api/text/number.h"

enum {
    SMALLEST_CAPACITY = 1024
};

static bool grow(api_buffer *buffer, size_t needed)
{
    size_t capacity = buffer->capacity ? 2 * buffer->capacity : SMALLEST_CAPACITY;
    if (capacity < needed)
        capacity = needed;
    if (capacity > buffer->cap)
        capacity = buffer->cap;
    char *data =
        capacity < SIZE_MAX ? api_on_huge_pages(realloc(buffer->data, capacity + 1)) : NULL;
    if (!data)
        return false;
    data[buffer->size] = '\0';
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

char *api_buffer_reserve(api_buffer *buffer, size_t size)
{
    if (buffer->failed || size > buffer->cap - buffer->size)
        buffer->failed = true;
    else if (!buffer->data || size > buffer->capacity - buffer->size)
        buffer->failed = !grow(buffer, buffer->size + size);
    return buffer->failed ? NULL : buffer->data + buffer->size;
}

void api_buffer_commit(api_buffer *buffer, size_t size)
{
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
}

bool api_buffer_append(api_buffer *buffer, const void *bytes, size_t size)
{
    char *room = api_buffer_reserve(buffer, size);
    if (!room)
        return false;
    if (size > 0)
        memcpy(room, bytes, size);
    api_buffer_commit(buffer, size);
    return true;
}

bool api_buffer_printf(api_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    char text[256];
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (size < sizeof text)
        return api_buffer_append(buffer, text, size);

    char *room = api_buffer_reserve(buffer, size);
    if (!room)
        return false;
    va_start(arguments, format);
    vsnprintf(room, size + 1, format, arguments);
    va_end(arguments);
    api_buffer_commit(buffer, size);
    return true;
}

bool api_buffer_size(api_buffer *buffer, size_t value)
{
    char digits[20], *end = digits + sizeof digits, *first = end;
    do
        *--first = (char)('0' + value % 10);
    while ((value /= 10) > 0);
    return api_buffer_append(buffer, first, (size_t)(end - first));
}

bool api_buffer_number(api_buffer *buffer, double value)
{
    if (!isfinite(value))
        return api_buffer_text(buffer, "null");
    char text[NUMBER_ROOM];
    return api_buffer_append(buffer, text, (size_t)(number_format(value, text) - text));
}

static int append_dumped(const char *bytes, size_t size, void *buffer)
{
    return api_buffer_append(buffer, bytes, size) ? 0 : -1;
}

static bool append_by_jansson(api_buffer *buffer, const json_t *value)
{
    if (!value || json_dump_callback(value, append_dumped, buffer, JSON_COMPACT | JSON_ENCODE_ANY))
        buffer->failed = true;
    return !buffer->failed;
}

static bool append_string(api_buffer *buffer, const char *text, size_t length)
{
    size_t plain = 0;
    while (plain < length && text[plain] >= ' ' && text[plain] <= '~' &&
           !strchr("\"\\", text[plain]))
        plain++;
    if (plain == length)
        return api_buffer_text(buffer, "\"") && api_buffer_append(buffer, text, length) &&
               api_buffer_text(buffer, "\"");
    json_t *string = json_stringn(text, length);
    bool ok = append_by_jansson(buffer, string);
    json_decref(string);
    return ok;
}

static bool append_array(api_buffer *buffer, const json_t *array)
{
    api_buffer_text(buffer, "[");
    for (size_t k = 0; k < json_array_size(array); k++)
        if (api_buffer_text(buffer, k ? "," : ""))
            api_buffer_json(buffer, json_array_get(array, k));
    return api_buffer_text(buffer, "]");
}

static bool append_object(api_buffer *buffer, json_t *object)
{
    api_buffer_text(buffer, "{");
    void *first = json_object_iter(object);
    for (void *each = first; each; each = json_object_iter_next(object, each))
        if (api_buffer_text(buffer, each == first ? "" : ",") &&
            append_string(buffer, json_object_iter_key(each), strlen(json_object_iter_key(each))) &&
            api_buffer_text(buffer, ":"))
            api_buffer_json(buffer, json_object_iter_value(each));
    return api_buffer_text(buffer, "}");
}

/* These are Jansson's own bytes. But it would guard each container against cycles, which takes
 * longer than the writing. */
bool api_buffer_json(api_buffer *buffer, const json_t *value)
{
    if (json_is_object(value))
        return append_object(buffer, (json_t *)value);
    if (json_is_array(value))
        return append_array(buffer, value);
    if (json_is_string(value))
        return append_string(buffer, json_string_value(value), json_string_length(value));
    if (json_is_boolean(value))
        return api_buffer_text(buffer, json_is_true(value) ? "true" : "false");
    if (json_is_integer(value) && json_integer_value(value) >= 0)
        return api_buffer_size(buffer, (size_t)json_integer_value(value));
    return append_by_jansson(buffer, value);
}

void api_buffer_clear(api_buffer *buffer)
{
    buffer->size = 0;
    buffer->failed = false;
    if (buffer->data)
        buffer->data[0] = '\0';
}

void api_buffer_free(api_buffer *buffer)
{
    free(buffer->data);
    *buffer = (api_buffer){.cap = buffer->cap};
}
