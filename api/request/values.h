/* Checks of one field's value. Each refuses with a message that names the field, what it must be
 * and what it is. */
#ifndef JACOBID_API_REQUEST_VALUES_H
#define JACOBID_API_REQUEST_VALUES_H

#include <stdbool.h>

#include <jansson.h>

#include "api/error.h"
#include "api/request.h"
#include "api/text/span.h"

typedef struct field {
    const char *name;
    const json_t *value;
    api_error *error;
} field;

/* How a value is written in a query or a form, where everything is text. */
typedef enum spelling {
    SPELLED_WORD,     /* As it is, or a JSON object. */
    SPELLED_NUMBER,   /* As in JSON. */
    SPELLED_FLAG,     /* true, false, 1, 0, yes, no, on, off; the bare name is true. */
    SPELLED_LIST,     /* As in JSON, with or without the brackets. */
    SPELLED_LABELS,   /* A JSON list, or words between commas. */
    SPELLED_INTERVAL, /* As a list. An open end is null, nothing, or -inf and inf. */
} spelling;

/* A new value. Text that does not fit the spelling stays a string, for the field's check to refuse.
 * NULL if it is not UTF-8, or without memory. */
json_t *value_from_text(span text, spelling how);

void field_fail(field f, const char *expected);
#define field_refuse(f, expected) (field_fail(f, expected), false)

bool field_flag(field f, bool *flag);
bool field_size(field f, size_t low, size_t high, size_t *size);
bool field_fraction(field f, double *fraction); /* From 0 to below 1. */
bool field_range(field f, api_range *range);
bool field_interval(field f, api_interval *interval);

/* The index of the value in `words`, which are laid out as in names.h; 0 if it is refused. */
unsigned field_word(field f, const char *const *words);

#endif
