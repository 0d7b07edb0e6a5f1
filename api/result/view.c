#include "api/request/values.h"
#include "api/writer.h"

static bool is_for_tables(const char *name)
{
    return strcmp(name, "frequencies") == 0 || strcmp(name, "variance") == 0 ||
           strcmp(name, "rows") == 0;
}

static spelling spelling_of(const char *name)
{
    if (strcmp(name, "select") == 0)
        return SPELLED_LIST;
    return strcmp(name, "rows") == 0 ? SPELLED_NUMBER : SPELLED_FLAG;
}

static bool apply_field(field f, api_view *view)
{
    const char *name = f.name;
    if (is_for_tables(name) && view->document.format != API_TABLE)
        return api_refuse(f.error, 422, "invalid_field",
                          "%s goes only with the table. Ask for result.txt or text/plain.", name);
    if (strcmp(name, "select") == 0)
        return field_range(f, &view->select);
    if (strcmp(name, "labels") == 0)
        return field_flag(f, &view->with_labels);
    if (strcmp(name, "frequencies") == 0)
        return field_flag(f, &view->table.frequencies);
    if (strcmp(name, "variance") == 0)
        return field_flag(f, &view->table.variance);
    if (strcmp(name, "rows") == 0) {
        view->table.is_shortened = true;
        return field_size(f, 0, API_TABLE_MAX_ROWS, &view->table.rows);
    }
    if (strcmp(name, "vectors") == 0) {
        bool wanted, ok = field_flag(f, &wanted);
        view->without_vectors = !wanted;
        return ok;
    }
    return api_refuse(f.error, 422, "unknown_field",
                      "'%.60s' is not a parameter of a result. Use select, vectors or labels, or "
                      "for the table frequencies, variance or rows.",
                      name);
}

static bool apply_parameter(const api_parameter *parameter, api_view *view, api_error *error)
{
    span text = span_of(parameter->value ? parameter->value : "");
    json_t *value = value_from_text(text, spelling_of(parameter->name));
    bool ok = apply_field((field){parameter->name, value, error}, view);
    json_decref(value);
    return ok;
}

bool api_view_parse(api_document document, const api_parameter *parameters, size_t parameter_count,
                    api_view *view, api_error *error)
{
    *view = (api_view){.document = document};
    for (size_t k = 0; k < parameter_count; k++)
        if (*parameters[k].name && !apply_parameter(&parameters[k], view, error))
            return false;
    return true;
}
