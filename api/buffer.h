/* Bytes that grow up to a cap. The first failure sticks and later appends do nothing, so a writer
 * may append freely and check once. */
#ifndef JACOBID_API_BUFFER_H
#define JACOBID_API_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include <jansson.h>

/* Start from `{.cap = ...}`. */
typedef struct api_buffer {
    char *data; /* From malloc, with a NUL after `size` bytes; NULL until the first append. */
    size_t size;
    size_t capacity;
    size_t cap;  /* The largest `size`. */
    bool failed; /* An append would have passed the cap, or memory ran out. */
} api_buffer;

/* Each returns false if the buffer has failed. */
bool api_buffer_append(api_buffer *buffer, const void *bytes, size_t size);
bool api_buffer_printf(api_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Inline, so that the length of a literal is known when compiling. */
static inline bool api_buffer_text(api_buffer *buffer, const char *text)
{
    return api_buffer_append(buffer, text, strlen(text));
}

/* Both append a JSON value. A double keeps its bits, and is null unless finite. */
bool api_buffer_size(api_buffer *buffer, size_t value);
bool api_buffer_number(api_buffer *buffer, double value);

/* Appends `value` on one line. NULL, which Jansson gives without memory, fails the buffer. */
bool api_buffer_json(api_buffer *buffer, const json_t *value);

/* Room for `size` more bytes, or NULL. Write there, then commit as many as were written. */
char *api_buffer_reserve(api_buffer *buffer, size_t size);
void api_buffer_commit(api_buffer *buffer, size_t size);

/* Both leave the buffer empty and usable, with its cap. Clearing keeps the memory. */
void api_buffer_clear(api_buffer *buffer);
void api_buffer_free(api_buffer *buffer);

#endif
