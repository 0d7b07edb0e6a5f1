/* The routes under /v1/strategies as commands. */
#include <stdio.h>
#include <stdlib.h>

#include "api/strategies/routes.h"
#include "api/text/utf8.h"
#include "server/terminal/commands.h"
#include "server/terminal/link.h"
#include "server/terminal/screen.h"

enum {
    NAME_COLUMNS = 26,
    LONGEST_LIST = 160,
    MAX_ANSWER_SIZE = 1 << 30
};

typedef struct question {
    const char *path;
    json_t *(*answer)(const char *body, size_t size, api_error *error);
    const char *operands[3]; /* The fields that they stand for, up to a NULL. */
} question;

static bool set_field(json_t *fields, const char *name, const char *text, spelling how)
{
    /* A seed has more digits than a job's numbers, which beyond a limit are read as doubles. */
    json_t *value = how == SPELLED_NUMBER ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    if (!value)
        value = value_from_text(span_of(text), how);
    return json_object_set_new(fields, name, value) == 0 || complain("%s is not UTF-8.", name);
}

static bool gather(const question *asked, const arguments *given, json_t *fields)
{
    for (size_t k = 0; asked->operands[k]; k++) {
        const char *strategy = argument_at(given, NULL, k);
        if (!strategy)
            return complain("A strategy is missing. jacobid strategies lists their names.");
        if (!set_field(fields, asked->operands[k], strategy, SPELLED_WORD))
            return false;
    }
    for (const argument *item = given->items; item < given->items + given->count; item++)
        if (item->flag.is_field &&
            !set_field(fields, item->flag.name, item->text, item->flag.spelling))
            return false;
    return !asked->operands[0] || argument_text(given, "blocks") ||
           argument_text(given, "partition") || complain("Give --blocks or --partition.");
}

static json_t *ask_daemon(const question *asked, const arguments *given, const api_buffer *body)
{
    daemon_link link;
    api_buffer text = {.cap = MAX_ANSWER_SIZE};
    daemon_call call = {.path = asked->path, .body = asked->operands[0] ? body : NULL};
    json_t *answer = NULL;
    if (link_open(given, &link) &&
        (link_call(&link, &call, &text) || complain("%s", link.detail)) &&
        !(answer = json_loadb(text.data, text.size, 0, NULL)))
        screen_say("%s does not answer as jacobid does.", link.url);
    api_buffer_free(&text);
    link_close(&link);
    return answer;
}

static json_t *ask(const question *asked, const arguments *given, const api_buffer *body)
{
    if (argument_text(given, "server"))
        return ask_daemon(asked, given, body);
    api_error error;
    json_t *answer = asked->answer(body->data, body->size, &error);
    if (!answer)
        screen_say("%s", error.detail);
    return answer;
}

static void print_row(int indent, const char *name, const char *value)
{
    char line[512];
    snprintf(line, sizeof line, "%*s%-*s%s%s", indent, "", *value ? NAME_COLUMNS - indent : 0, name,
             *value ? " " : "", value);
    utf8_make_printable(line);
    puts(line);
}

static void print_value(int indent, const char *name, const json_t *value)
{
    api_buffer text = {.cap = LONGEST_LIST};
    if (json_is_string(value))
        api_buffer_text(&text, json_string_value(value));
    else if (json_is_boolean(value))
        api_buffer_text(&text, json_is_true(value) ? "yes" : "no");
    else if (json_is_real(value))
        api_buffer_number(&text, json_real_value(value));
    else
        api_buffer_json(&text, value);
    print_row(indent, name, text.failed ? "(long; see --format json)" : text.data);
    api_buffer_free(&text);
}

/* A line for each field that has a value. An object's fields are indented below its name. */
static void print_fields(json_t *object, int indent)
{
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value)
    {
        if (json_is_object(value)) {
            print_row(indent, name, "");
            print_fields(value, indent + 2);
        } else if (!json_is_null(value)) {
            print_value(indent, name, value);
        }
    }
}

static void print_table(json_t *answer)
{
    const json_t *names = json_object_get(answer, "strategies");
    if (!names)
        print_fields(answer, 0);
    for (size_t k = 0; k < json_array_size(names); k++) {
        const char *name, *description;
        if (json_unpack(json_array_get(names, k), "{ss ss}", "name", &name, "description",
                        &description) == 0)
            print_row(0, name, description);
    }
}

static bool print_answer(json_t *answer, bool as_json)
{
    api_buffer text = {.cap = MAX_ANSWER_SIZE};
    if (!as_json)
        print_table(answer);
    else if (api_buffer_json(&text, answer))
        puts(text.data);
    bool ok = !text.failed || complain_of_memory();
    api_buffer_free(&text);
    return ok && flush_output();
}

static int run(const question *asked, const arguments *given)
{
    const char *format = argument_text(given, "format");
    bool as_json = format && strcmp(format, "json") == 0;
    if (format && !as_json && strcmp(format, "table") != 0) {
        screen_say("--format must be table or json, not %s.", format);
        return EXIT_USAGE;
    }
    json_t *fields = json_object(), *answer = NULL;
    api_buffer body = {.cap = API_STRATEGIES_MAX_BODY};
    int status = EXIT_USAGE;
    if (link_check_flags(given) && gather(asked, given, fields)) {
        bool ok = (api_buffer_json(&body, fields) || complain_of_memory()) &&
                  (answer = ask(asked, given, &body)) && print_answer(answer, as_json);
        status = ok ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    api_buffer_free(&body);
    json_decref(answer);
    json_decref(fields);
    return status;
}

static json_t *list_strategies(const char *body, size_t size, api_error *error)
{
    (void)body, (void)size;
    return api_strategies_list(error);
}

static int run_strategies(const arguments *given)
{
    return run(&(question){"strategies", list_strategies, {NULL}}, given);
}

static int run_analyze(const arguments *given)
{
    return run(&(question){"strategies/analyze", api_strategies_analyze, {"strategy"}}, given);
}

static int run_compare(const arguments *given)
{
    return run(&(question){"strategies/compare", api_strategies_compare, {"a", "b"}}, given);
}

static int run_operator(const arguments *given)
{
    return run(&(question){"strategies/operator", api_strategies_operator, {"strategy"}}, given);
}

/* clang-format off */
#define SHAPE_FLAGS \
    {"blocks", "N", "So many blocks of one element.", SPELLED_NUMBER, .is_field = true}, \
    {"partition", "LIST", "The blocks' orders, such as 3,2,2.", SPELLED_LIST, .is_field = true}
#define LAST_FLAGS \
    {.name = "format", .placeholder = "FORMAT", .help = "{table|json} The default is the table."}, \
    SERVER_FLAGS, {0}
/* clang-format on */

const command strategies_command = {
    .name = "strategies",
    .operands = "",
    .purpose = "Lists the pivot strategies that have names.",
    .flags = (const flag[]){LAST_FLAGS},
    .run = run_strategies,
};

const command analyze_command = {
    .name = "analyze",
    .operands = "STRATEGY",
    .purpose = "Says whether a pivot strategy is proven to converge, and how fast.\n"
               "A STRATEGY is a name, or an object in JSON.",
    .examples = "  jacobid analyze modulus --blocks 4\n"
                "  jacobid analyze '{\"pairs\": [[1,2],[2,3],[1,3]]}' --partition 3,2,2\n",
    .most_operands = 1,
    .flags = (const flag[]){SHAPE_FLAGS,
                            {"rho", "NUMBER", "For the bound: above 0, and by default 1.",
                             SPELLED_NUMBER, .is_field = true},
                            LAST_FLAGS},
    .run = run_analyze,
};

const command compare_command = {
    .name = "compare",
    .operands = "STRATEGY STRATEGY",
    .purpose = "Says in which senses two pivot strategies are equivalent.",
    .examples = "  jacobid compare row-cyclic modulus --blocks 9\n",
    .most_operands = 2,
    .flags = (const flag[]){SHAPE_FLAGS, LAST_FLAGS},
    .run = run_compare,
};

const command operator_command = {
    .name = "operator",
    .operands = "STRATEGY",
    .purpose = "Gives the norm and the spectral radius of a sweep's operator.",
    .examples = "  jacobid operator row-cyclic --partition 3,2,1,2 --seed 1\n",
    .most_operands = 1,
    .flags = (const flag[]){SHAPE_FLAGS,
                            {"seed", "N", "Draws each step's transformation. The default is 0.",
                             SPELLED_NUMBER, .is_field = true},
                            LAST_FLAGS},
    .run = run_operator,
};
