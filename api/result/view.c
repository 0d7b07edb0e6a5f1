#include "api/request/values.h"
#include "api/writer.h"

static bool apply_parameter(const api_parameter *parameter, api_view *view, api_error *error)
{
    const char *name = parameter->name;
    bool is_select = strcmp(name, "select") == 0, is_labels = strcmp(name, "labels") == 0;
    if (!is_select && !is_labels && strcmp(name, "vectors") != 0)
        return api_refuse(error, 422, "unknown_field",
                          "'%.60s' is not a parameter of a result. Use select, vectors or labels.",
                          name);

    span text = span_of(parameter->value ? parameter->value : "");
    json_t *value = value_from_text(text, is_select ? SPELLED_LIST : SPELLED_FLAG);
    field f = {name, value, error};
    bool flag = false, ok = is_select ? field_range(f, &view->select) : field_flag(f, &flag);
    json_decref(value);
    if (is_labels)
        view->with_labels = flag;
    else if (!is_select)
        view->without_vectors = !flag;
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
