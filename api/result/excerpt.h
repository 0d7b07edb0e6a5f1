/* The part of a stored result that a view shows. */
#ifndef JACOBID_API_RESULT_EXCERPT_H
#define JACOBID_API_RESULT_EXCERPT_H

#include "api/payload/result.h"
#include "api/writer.h"

/* Where an array of the excerpt lies in the payload's data, in doubles. A stack is read whole and
 * cut down afterwards: of each member's `member_step` doubles, the first `skipped` go. */
typedef struct stretch {
    size_t start, count;
    size_t member_step, skipped;
} stretch;

/* Start from all zeros. */
typedef struct excerpt {
    stored_result result; /* Only the arrays and the values that are shown. */
    bool is_stack;
    size_t members, values;
    json_t *labels; /* If the view asks for them: those of the vectors' entries. */

    stretch stretches[MAX_RESULT_ARRAYS];
    double *data;
} excerpt;

/* `is_whole` shows all arrays, and not just the view's. It borrows from `stored`'s text. */
bool excerpt_plan(const stored_result *stored, const api_view *view, bool is_whole, excerpt *shown,
                  api_error *error);

size_t excerpt_memory(const excerpt *shown);
bool excerpt_load(excerpt *shown, api_read_data *read, void *context, api_error *error);
void excerpt_free(excerpt *shown);

#endif
