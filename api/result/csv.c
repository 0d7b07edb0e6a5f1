/* One array as CSV. A list has a line for each value, or in a stack for each member. Vectors are
 * columns, and a stack's members stand one below the other. */
#include "api/result/documents.h"

static const grid_style list_style = {0, {0, ',', '\n'}, {0, ',', 0}, .imaginary_unit = 'j'};
static const grid_style vectors_style = {0, {0}, {0, ',', '\n'}, .imaginary_unit = 'j'};

static void append_singular(api_buffer *text, const char *plural)
{
    size_t length = strlen(plural);
    bool ends_in_ies = length > 3 && strcmp(plural + length - 3, "ies") == 0;
    size_t cut = ends_in_ies ? 3 : length > 0 && plural[length - 1] == 's';
    api_buffer_append(text, plural, length - cut);
    api_buffer_text(text, ends_in_ies ? "y" : "");
}

/* As a comment, the header does not trouble numpy.loadtxt. */
static void append_list_header(const excerpt *shown, bool with_labels, api_buffer *text)
{
    api_buffer_text(text, with_labels ? "" : "# ");
    for (size_t k = 0; k < shown->result.array_count; k++)
        for (size_t column = 0; column < (shown->is_stack ? shown->values : 1); column++) {
            api_buffer_text(text, k + column > 0 ? "," : "");
            append_singular(text, shown->result.arrays[k].name);
            if (shown->is_stack)
                api_buffer_printf(text, "_%zu", shown->result.first + column);
        }
    api_buffer_text(text, "\n");
}

/* One list, or the values and their bounds. */
static void lay_out_lists(const excerpt *shown, bool with_labels, document_parts *parts)
{
    const api_array *first = shown->result.arrays, *last = first + shown->result.array_count - 1;
    size_t width = api_array_width(first), line = shown->is_stack ? shown->values : 1;
    append_list_header(shown, with_labels, &parts->text);
    parts_add_numbers(
        parts, (grid){.values = first->entries,
                      .members = {shown->is_stack ? shown->members : shown->values, line * width},
                      .rows = {shown->result.array_count, (size_t)(last->entries - first->entries)},
                      .columns = {line, width},
                      .is_complex = first->is_complex,
                      .style = &list_style});
}

static void lay_out_vectors(const excerpt *shown, bool with_labels, document_parts *parts)
{
    const api_array *array = shown->result.arrays;
    /* Without a byte-order mark, Excel would take the labels for its local code page. */
    if (shown->labels && shown->values > 0)
        api_buffer_text(&parts->text, "\xef\xbb\xbflabel,");
    for (size_t k = 0; with_labels && k < shown->values; k++)
        api_buffer_printf(&parts->text, "v%zu%c", shown->result.first + k,
                          k + 1 < shown->values ? ',' : '\n');

    size_t width = api_array_width(array), per_value = result_length(array) * width;
    parts_add_numbers(parts, (grid){.values = array->entries,
                                    .members = {shown->members, shown->values * per_value},
                                    .rows = {result_length(array), width},
                                    .columns = {shown->values, per_value},
                                    .is_complex = array->is_complex,
                                    .style = &vectors_style,
                                    .labels = shown->labels});
}

void lay_out_csv(const api_view *view, excerpt *shown, document_parts *parts)
{
    if (shown->result.arrays->holds_vectors)
        lay_out_vectors(shown, view->with_labels, parts);
    else
        lay_out_lists(shown, view->with_labels, parts);
}
