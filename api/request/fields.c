#include "api/request/fields.h"

#include <stdlib.h>

#include "api/request/names.h"
#include "api/strategies/strategy.h"
#include "api/strategies/values.h"

#define MAX_THREADS 65536
#define MAX_TIMEOUT 1e9

typedef struct target {
    api_request *request;
    bj_options *options;
    reading_hints *hints;
} target;

static bool set_method(field f, target to)
{
    to.options->method = field_word(f, api_method_names);
    return to.options->method;
}

static bool set_partition(field f, target to)
{
    size_t count = json_array_size(f.value);
    if (count == 0)
        return field_refuse(f, "a list of block orders that sum to n");
    size_t *orders = malloc(count * sizeof *orders);
    if (!orders)
        return api_out_of_memory(f.error);
    to.options->partition = orders;
    to.options->partition_count = count;
    for (size_t k = 0; k < count; k++) {
        int64_t order;
        if (!api_whole_number(json_array_get(f.value, k), 1, BJ_MAX_ORDER, &order))
            return api_refuse(f.error, 422, bj_status_code(BJ_INVALID_PARTITION),
                              "Block %zu of partition must have a whole order from 1 to n.", k + 1);
        orders[k] = (size_t)order;
    }
    return true;
}

static bool set_block_size(field f, target to)
{
    return field_size(f, 1, BJ_MAX_ORDER, &to.options->block_size);
}

static bool set_strategy(field f, target to)
{
    return api_strategy_parse(f.value, f.name, &to.options->strategy, f.error);
}

static bool set_pivot_order(field f, target to)
{
    to.options->pivot_order = field_word(f, api_pivot_order_names);
    return to.options->pivot_order;
}

static bool set_kernel(field f, target to)
{
    to.options->kernel = field_word(f, api_kernel_names);
    return to.options->kernel;
}

static bool set_tolerance(field f, target to)
{
    return field_fraction(f, &to.options->tolerance);
}

static bool set_max_sweeps(field f, target to)
{
    return field_size(f, 0, BJ_MAX_SWEEPS, &to.options->max_sweeps);
}

static bool set_timeout(field f, target to)
{
    double seconds = to.request->timeout = json_number_value(f.value);
    return (seconds > 0 && seconds <= MAX_TIMEOUT) ||
           field_refuse(f, "a number of seconds above 0 and at most 1e9");
}

static bool set_threads(field f, target to)
{
    size_t threads = 0;
    bool ok = field_size(f, 1, MAX_THREADS, &threads);
    to.options->threads = (unsigned)threads;
    return ok;
}

static bool set_vectors(field f, target to)
{
    return field_flag(f, &to.options->vectors);
}

static bool set_certify(field f, target to)
{
    return field_flag(f, &to.options->certify);
}

static bool set_measure_cosines(field f, target to)
{
    return field_flag(f, &to.options->measure_cosines);
}

static bool set_order(field f, target to)
{
    static const char *const words[] = {
        [BJ_ASCENDING] = "ascending", [BJ_DESCENDING] = "descending", NULL};
    to.request->order = field_word(f, words);
    return to.request->order;
}

static bool set_problem(field f, target to)
{
    static const char *const words[] = {[1 + API_SYMMETRIC_PROBLEM] = "symmetric",
                                        [1 + API_SKEW_PROBLEM] = "skew",
                                        [1 + API_SVD_PROBLEM] = "svd",
                                        NULL};
    unsigned word = field_word(f, words);
    if (word)
        to.request->kind = to.hints->kind = word - 1;
    return word;
}

static bool set_select(field f, target to)
{
    return field_range(f, &to.request->select);
}

static bool set_interval(field f, target to)
{
    to.request->has_interval = true;
    return field_interval(f, &to.request->interval);
}

static bool set_refine(field f, target to)
{
    return field_flag(f, &to.request->refine);
}

static bool set_center(field f, target to)
{
    return field_flag(f, &to.request->center);
}

static bool set_b_cutoff(field f, target to)
{
    to.request->has_b_cutoff = true;
    double cutoff = to.request->b_cutoff = json_number_value(f.value);
    return (cutoff > 0 && cutoff < 1) || field_refuse(f, "a number above 0 and below 1, as 1e-8");
}

static bool set_precision(field f, target to)
{
    to.request->has_precision = true;
    return field_fraction(f, &to.request->precision);
}

static bool set_signature(field f, target to)
{
    to.request->has_signature = true;
    return field_size(f, 0, BJ_MAX_ORDER, &to.request->signature);
}

static bool read_labels(field f, json_t **labels)
{
    bool ok = json_is_array(f.value);
    for (size_t k = 0; ok && k < json_array_size(f.value); k++) {
        const json_t *label = json_array_get(f.value, k);
        ok = json_is_string(label) && json_string_length(label) <= MAX_LABEL_SIZE;
    }
    *labels = json_incref((json_t *)f.value);
    return ok || field_refuse(f, "a list of strings, each of at most 256 bytes");
}

static bool set_labels(field f, target to)
{
    return read_labels(f, &to.request->labels);
}

static bool set_column_labels(field f, target to)
{
    return read_labels(f, &to.request->column_labels);
}

static bool set_triangle(field f, target to)
{
    static const char *const words[] = {
        [LOWER_TRIANGLE] = "lower", [UPPER_TRIANGLE] = "upper", NULL};
    to.hints->triangle = field_word(f, words);
    return to.hints->triangle;
}

static bool set_delimiter(field f, target to)
{
    static const char *const words[] = {NULL, "comma", "semicolon", "tab", "space", "bar", NULL};
    to.hints->delimiter = "\0,;\t |"[field_word(f, words)];
    return to.hints->delimiter;
}

static bool set_decimal(field f, target to)
{
    static const char *const words[] = {NULL, "point", "comma", NULL};
    to.hints->decimal = "\0.,"[field_word(f, words)];
    return to.hints->decimal;
}

static bool read_choice(field f, choice *chosen)
{
    bool yes, ok = field_flag(f, &yes);
    *chosen = yes ? CHOICE_YES : CHOICE_NO;
    return ok;
}

static bool set_header(field f, target to)
{
    return read_choice(f, &to.hints->header);
}

static bool set_row_labels(field f, target to)
{
    return read_choice(f, &to.hints->row_labels);
}

static bool set_layout(field f, target to)
{
    static const char *const words[] = {
        [LAYOUT_TABLE] = "table", [LAYOUT_TRIPLETS] = "triplets", NULL};
    to.hints->layout = field_word(f, words);
    return to.hints->layout;
}

static bool read_name(field f, const char **name)
{
    *name = json_string_value(f.value);
    return (*name && **name) || field_refuse(f, "the name of an array, a sheet or a member");
}

static bool set_variable(field f, target to)
{
    return read_name(f, &to.hints->variable);
}

static bool set_b_variable(field f, target to)
{
    return read_name(f, &to.hints->b_variable);
}

static const struct field_rule {
    const char *name;
    spelling spelling;
    bool (*set)(field f, target to);
} rules[] = {
    {"problem", SPELLED_WORD, set_problem},
    {"center", SPELLED_FLAG, set_center},
    {"b_cutoff", SPELLED_NUMBER, set_b_cutoff},
    {"precision", SPELLED_NUMBER, set_precision},
    {"method", SPELLED_WORD, set_method},
    {"partition", SPELLED_LIST, set_partition},
    {"block_size", SPELLED_NUMBER, set_block_size},
    {"strategy", SPELLED_WORD, set_strategy},
    {"pivot_order", SPELLED_WORD, set_pivot_order},
    {"kernel", SPELLED_WORD, set_kernel},
    {"tolerance", SPELLED_NUMBER, set_tolerance},
    {"max_sweeps", SPELLED_NUMBER, set_max_sweeps},
    {"timeout", SPELLED_NUMBER, set_timeout},
    {"threads", SPELLED_NUMBER, set_threads},
    {"vectors", SPELLED_FLAG, set_vectors},
    {"certify", SPELLED_FLAG, set_certify},
    {"refine", SPELLED_FLAG, set_refine},
    {"measure_cosines", SPELLED_FLAG, set_measure_cosines},
    {"order", SPELLED_WORD, set_order},
    {"select", SPELLED_LIST, set_select},
    {"interval", SPELLED_INTERVAL, set_interval},
    {"signature", SPELLED_NUMBER, set_signature},
    {"labels", SPELLED_LABELS, set_labels},
    {"column_labels", SPELLED_LABELS, set_column_labels},
    {"triangle", SPELLED_WORD, set_triangle},
    {"delimiter", SPELLED_WORD, set_delimiter},
    {"decimal", SPELLED_WORD, set_decimal},
    {"header", SPELLED_FLAG, set_header},
    {"row_labels", SPELLED_FLAG, set_row_labels},
    {"layout", SPELLED_WORD, set_layout},
    {"variable", SPELLED_WORD, set_variable},
    {"b_variable", SPELLED_WORD, set_b_variable},
};

#define RULE_COUNT (sizeof rules / sizeof *rules)

static const struct field_rule *find_rule(const char *name, api_error *error)
{
    for (size_t k = 0; k < RULE_COUNT; k++)
        if (strcmp(name, rules[k].name) == 0)
            return &rules[k];

    api_buffer known = {.cap = sizeof error->detail};
    for (size_t k = 0; k < RULE_COUNT; k++)
        api_buffer_printf(&known, ", %s", rules[k].name);
    api_error_set(error, 422, "unknown_field",
                  "'%.60s' is not a field of a job. The fields are matrix, b%s.", name,
                  known.data ? known.data : "");
    api_buffer_free(&known);
    return NULL;
}

bool fields_lookup(const char *name, spelling *how, api_error *error)
{
    const struct field_rule *rule = find_rule(name, error);
    if (rule && how)
        *how = rule->spelling;
    return rule;
}

const char *fields_name_at(size_t index)
{
    return index < RULE_COUNT ? rules[index].name : NULL;
}

bool fields_check(const char *name, const json_t *value, api_error *error)
{
    const struct field_rule *rule = find_rule(name, error);
    api_request unused = {0};
    reading_hints hints = {0};
    bool ok =
        rule && rule->set((field){name, value, error}, (target){&unused, &unused.options, &hints});
    api_request_free(&unused);
    return ok;
}

bool fields_apply(api_request *request, reading_hints *hints, api_error *error)
{
    request->options = bj_default_options();
    target to = {request, &request->options, hints};
    const char *name;
    json_t *value;
    json_object_foreach(request->fields, name, value)
    {
        const struct field_rule *rule = find_rule(name, error);
        if (!rule || !rule->set((field){name, value, error}, to))
            return false;
    }
    return true;
}
