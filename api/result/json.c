/* The result as JSON. The vectors come last, so that whoever reads along sees all else first. */
#include "api/result/documents.h"

static const grid_style list_style = {',', {'[', 0, ']'}, {0, ',', 0}, .has_null = true};
static const grid_style vectors_style = {',', {'[', ',', ']'}, {'[', ',', ']'}, .has_null = true};

static void append_text(api_buffer *text, const char *before, span value)
{
    if (!span_empty(value) && api_buffer_text(text, before))
        api_buffer_append(text, value.at, span_size(value));
}

static void append_opening(const stored_result *result, api_buffer *text)
{
    api_buffer_text(text, "{\"n\":");
    api_buffer_size(text, result->n);
    if (result_values(result) == 0) {
        api_buffer_text(text, ",\"select\":null");
        return;
    }
    api_buffer_text(text, ",\"select\":[");
    api_buffer_size(text, result->first);
    api_buffer_text(text, ",");
    api_buffer_size(text, result->first + result_values(result) - 1);
    api_buffer_text(text, "]");
}

static void append_fields(const stored_result *result, api_buffer *text)
{
    append_text(text, ",", (span){result->fields.at + 1, result->fields.end - 1});
    append_text(text, ",\"clusters\":", result->clusters);
    append_text(text, ",\"labels\":", result->labels);
    append_text(text, ",\"column_labels\":", result->column_labels);
}

void append_json_without_arrays(const stored_result *result, api_buffer *text)
{
    append_opening(result, text);
    append_fields(result, text);
    api_buffer_text(text, "}");
}

/* The real part, or the imaginary one. */
static void add_numbers(const excerpt *shown, const api_array *array, size_t part,
                        document_parts *parts)
{
    size_t width = api_array_width(array), per_value = result_length(array) * width;
    grid numbers = {.values = array->entries + part,
                    .members = {shown->members, shown->values * per_value},
                    .rows = {1, 0},
                    .columns = {shown->values, width},
                    .style = &list_style};
    if (array->holds_vectors) {
        numbers.rows = (grid_axis){shown->values, per_value};
        numbers.columns.length = result_length(array);
        numbers.style = &vectors_style;
    }
    api_buffer_text(&parts->text, shown->is_stack ? "[" : "");
    for (size_t member = 0; shown->values == 0 && member < shown->members; member++)
        api_buffer_text(&parts->text, member > 0 ? ",[]" : "[]");
    parts_add_numbers(parts, numbers);
    api_buffer_text(&parts->text, shown->is_stack ? "]" : "");
}

static void add_arrays(const excerpt *shown, bool vectors, document_parts *parts)
{
    for (size_t k = 0; k < shown->result.array_count; k++) {
        const api_array *array = &shown->result.arrays[k];
        if (array->holds_vectors != vectors)
            continue;
        api_buffer_text(&parts->text, ",\"");
        api_buffer_text(&parts->text, array->name);
        api_buffer_text(&parts->text, array->is_complex ? "\":{\"real\":" : "\":");
        add_numbers(shown, array, 0, parts);
        if (array->is_complex) {
            api_buffer_text(&parts->text, ",\"imag\":");
            add_numbers(shown, array, 1, parts);
            api_buffer_text(&parts->text, "}");
        }
    }
}

void lay_out_json(const api_view *view, excerpt *shown, document_parts *parts)
{
    (void)view;
    append_opening(&shown->result, &parts->text);
    add_arrays(shown, false, parts);
    append_fields(&shown->result, &parts->text);
    add_arrays(shown, true, parts);
    api_buffer_text(&parts->text, "}");
}
