#include "server/terminal/form.h"

#include <errno.h>
#include <stdio.h>

#include "api/request/fields.h"
#include "server/support/text.h"
#include "server/terminal/local.h"
#include "server/terminal/screen.h"

static bool check_field(const argument *item)
{
    char name[FLAG_NAME_SIZE];
    flag_typed(item->flag.name, name);
    json_t *value = value_from_text(span_of(item->text), item->flag.spelling);
    if (!value)
        return complain("--%s must be UTF-8 text.", name);
    api_error error;
    bool ok = fields_check(item->flag.name, value, &error);
    json_decref(value);
    return ok || complain("--%s: %s", name, error.detail);
}

bool form_check_fields(const arguments *given)
{
    for (size_t k = 0; k < given->count; k++)
        if (given->items[k].flag.is_field && !check_field(&given->items[k]))
            return false;
    return true;
}

static void open_part(job_form *form, const char *name)
{
    api_buffer_printf(&form->body, "%s--%s\r\nContent-Disposition: form-data; name=\"%s\"\r\n\r\n",
                      form->body.size > 0 ? "\r\n" : "", form->boundary, name);
}

/* An empty part would pass for an input that was left blank, and B would be left out unnoticed. */
static bool copy_file(FILE *file, const char *name, api_buffer *body)
{
    size_t start = body->size, size;
    char piece[1 << 16];
    while (!body->failed && (size = fread(piece, 1, sizeof piece, file)) > 0)
        api_buffer_append(body, piece, size);
    if (ferror(file))
        return complain("%s cannot be read: %s.", name, strerror(errno));
    if (body->failed)
        return complain("%s is too large: the input may take %zu MiB, a quarter of the memory.",
                        name, body->cap >> 20);
    return body->size > start || complain("%s is empty.", name);
}

static bool add_file(job_form *form, const char *name, const char *path)
{
    open_part(form, name);
    if (strcmp(path, "-") == 0)
        return copy_file(stdin, "Standard input", &form->body);
    FILE *file = fopen(path, "rb");
    if (!file)
        return complain("%s cannot be read: %s.", path, strerror(errno));
    bool ok = copy_file(file, path, &form->body);
    fclose(file);
    return ok;
}

bool form_fill(const char *a_path, const char *b_path, const arguments *given, job_form *form)
{
    *form = (job_form){.body.cap = local_max_body()};
    text_random_hex(form->boundary, sizeof form->boundary);
    snprintf(form->content_type, sizeof form->content_type, "multipart/form-data; boundary=%s",
             form->boundary);
    for (const argument *item = given->items; item < given->items + given->count; item++)
        if (item->flag.is_field) {
            open_part(form, item->flag.name);
            api_buffer_text(&form->body, item->text);
        }
    return add_file(form, "matrix", a_path) && (!b_path || add_file(form, "b", b_path)) &&
           (api_buffer_printf(&form->body, "\r\n--%s--\r\n", form->boundary) ||
            complain_of_memory());
}
