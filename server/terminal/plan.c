#include "server/terminal/plan.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "server/support/text.h"
#include "server/terminal/screen.h"

/* On a terminal the title, the heads, some warnings and the prompt stay in sight. */
enum {
    SPARE_LINES = 8,
    FEWEST_ROWS = 16
};

static const struct {
    const char *name, *ending;
} formats[] = {
    [API_JSON] = {"json", ".json"}, [API_NPZ] = {"npz", ".npz"}, [API_CSV] = {"csv", ".csv"},
    [API_NPY] = {"npy", ".npy"},    [API_MTX] = {"mtx", ".mtx"}, [API_TABLE] = {"table", ".txt"},
};

static bool format_named(const char *name, api_format *format)
{
    for (*format = 0; *format < COUNT_OF(formats); ++*format)
        if (strcmp(name, formats[*format].name) == 0)
            return true;
    return complain("--format must be table, json, csv, npz, npy or mtx, not %s.", name);
}

static bool format_by_ending(const char *path, api_format *format)
{
    const char *ending = strrchr(path, '.');
    for (api_format k = 0; ending && k < COUNT_OF(formats); k++)
        if (strcasecmp(ending, formats[k].ending) == 0) {
            *format = k;
            return true;
        }
    return false;
}

/* Nobody expects the values in a file called eigenvectors.csv. */
static const char *array_by_file_name(const char *path)
{
    static const char *const names[] = {"eigenvectors", "left_vectors",  "right_vectors",
                                        "error_bounds", "vector_bounds", "sensitivities"};
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    for (size_t k = 0; k < COUNT_OF(names); k++)
        if (span_is((span){name, name + strcspn(name, ".")}, names[k]))
            return names[k];
    return NULL;
}

static bool choose_array(const arguments *given, planned_output *output)
{
    const char *array = argument_text(given, "array");
    const char *named = output->path ? array_by_file_name(output->path) : NULL;
    if (array && named && strcmp(array, named) != 0)
        return complain("--array is %s, but %s would hold %s.", array, output->path, named);
    if (!array && !named)
        return true;
    api_document *document = &output->view.document;
    char name[2 * API_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s", array ? array : named, api_document_ending(*document));
    return api_document_named(name, document) ||
           complain("--array must be a name such as eigenvectors, not %s.", array);
}

static bool choose_table(const arguments *given, bool is_on_screen, api_table_options *table)
{
    table->frequencies = argument_is_on(given, "frequencies");
    table->variance = argument_is_on(given, "variance");
    const char *rows = argument_text(given, "rows");
    table->is_shortened = rows ? strcmp(rows, "all") != 0 : is_on_screen;
    if (rows && table->is_shortened)
        return (span_to_size(span_of(rows), &table->rows) && table->rows <= API_TABLE_MAX_ROWS) ||
               complain("--rows must be all, or a whole number up to %zu.", API_TABLE_MAX_ROWS);
    struct winsize window = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
    table->rows = (size_t)MAX(window.ws_row - SPARE_LINES, FEWEST_ROWS);
    return true;
}

static bool choose_format(const arguments *given, const char *path, api_format *format)
{
    const char *name = argument_text(given, "format");
    *format = API_TABLE;
    if (name && !format_named(name, format))
        return false;
    return !path || format_by_ending(path, format) || name ||
           complain("%s must end in .npz, .json, .csv, .npy, .mtx or .txt; or give --format.",
                    path);
}

static bool add_output(const arguments *given, const char *path, output_plan *plan)
{
    if (plan->count == COUNT_OF(plan->outputs))
        return complain("--output may be given %zu times.", plan->count);
    planned_output *output = &plan->outputs[plan->count++];
    *output = (planned_output){.path = strcmp(path, "-") == 0 ? NULL : path};
    api_view *view = &output->view;
    if (!choose_format(given, output->path, &view->document.format))
        return false;
    api_format format = view->document.format;
    bool is_on_screen = !output->path && isatty(STDOUT_FILENO);
    if (is_on_screen && (format == API_NPZ || format == API_NPY))
        return complain("%s is not text. Give --output, or a pipe.", formats[format].name);
    view->with_labels = format == API_CSV && argument_is_on(given, "csv_labels");
    plan->prints_table |= format == API_TABLE && !output->path;
    if (format == API_TABLE)
        return choose_table(given, is_on_screen, &view->table);
    return api_document_is_whole(view->document) || choose_array(given, output);
}

static bool has_format(const output_plan *plan, api_format format)
{
    for (size_t k = 0; k < plan->count; k++)
        if (plan->outputs[k].view.document.format == format)
            return true;
    return false;
}

static bool check_effect(const arguments *given, const char *name, bool has_effect,
                         const char *purpose)
{
    char typed[FLAG_NAME_SIZE];
    return has_effect || !argument_text(given, name) ||
           complain("--%s is for %s, and no output is that.", flag_typed(name, typed), purpose);
}

static bool check_effects(const arguments *given, const output_plan *plan)
{
    bool has_table = has_format(plan, API_TABLE), has_csv = has_format(plan, API_CSV);
    bool has_array = has_csv || has_format(plan, API_NPY) || has_format(plan, API_MTX);
    const char *name = argument_text(given, "format");
    api_format format;
    if (name && format_named(name, &format) && !has_format(plan, format))
        return complain("--format is %s, but --output goes by the file's ending.", name);
    return check_effect(given, "frequencies", has_table, "the table") &&
           check_effect(given, "variance", has_table, "the table") &&
           check_effect(given, "rows", has_table, "the table") &&
           check_effect(given, "csv_labels", has_csv, "csv") &&
           check_effect(given, "array", has_array, "csv, npy or mtx");
}

bool plan_outputs(const arguments *given, output_plan *plan)
{
    *plan = (output_plan){0};
    const char *path;
    while ((path = argument_at(given, "output", plan->count)))
        if (!add_output(given, path, plan))
            return false;
    return (plan->count > 0 || add_output(given, "-", plan)) && check_effects(given, plan);
}
