#include "server/terminal/help.h"

#include <stdio.h>

#include "server/console/assets.h"
#include "server/terminal/screen.h"

enum {
    FLAG_COLUMNS = 26,
    LINE_COLUMNS = 80,
    MAX_HELP_SIZE = 4096
};

static void print_entry(const flag *entry, const char *help)
{
    char name[FLAG_NAME_SIZE];
    int column = printf("  --%s %s ", flag_typed(entry->name, name),
                        entry->placeholder ? entry->placeholder : "");
    span rest = span_of(help);
    for (span word; !span_empty(word = span_take_word(&rest));) {
        if (column + 1 + (int)span_size(word) > LINE_COLUMNS) {
            putchar('\n');
            column = 0;
        }
        int gap = column < FLAG_COLUMNS ? FLAG_COLUMNS - column : 1;
        column += printf("%*s%.*s", gap, "", (int)span_size(word), word.at);
    }
    putchar('\n');
}

/* A schema's own member, or else that of the schema that it refers to. */
static const json_t *member_of(const json_t *schemas, const json_t *schema, const char *name)
{
    const json_t *own = json_object_get(schema, name);
    const char *reference = json_string_value(json_object_get(schema, "$ref"));
    if (own || !reference)
        return own;
    return json_object_get(json_object_get(schemas, strrchr(reference, '/') + 1), name);
}

static void print_field(const json_t *schemas, const flag *entry)
{
    const json_t *fields = json_object_get(json_object_get(schemas, "JobOptions"), "properties");
    const json_t *schema = json_object_get(fields, entry->name);
    const json_t *choices = member_of(schemas, schema, "enum");
    const char *description = json_string_value(member_of(schemas, schema, "description"));

    api_buffer help = {.cap = MAX_HELP_SIZE};
    for (size_t k = 0; k < json_array_size(choices); k++)
        api_buffer_printf(&help, "%s%s%s", k > 0 ? "|" : "{",
                          json_string_value(json_array_get(choices, k)),
                          k + 1 < json_array_size(choices) ? "" : "} ");
    api_buffer_text(&help, description ? description : "");
    if (json_is_true(member_of(schemas, schema, "default")))
        api_buffer_text(&help, " On by default.");
    print_entry(entry, help.data ? help.data : "");
    api_buffer_free(&help);
}

static void print_fields(const flag *flags, size_t count)
{
    const console_asset *file = console_find_asset("/openapi.json");
    json_t *contract = json_loadb(file->bytes, file->size, JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *schemas = json_object_get(json_object_get(contract, "components"), "schemas");
    puts("\nThe job's fields. A LIST is written as 1,3, and --no-NAME turns a switch off:");
    for (const flag *entry = flags; entry < flags + count; entry++)
        if (!entry->help)
            print_field(schemas, entry);
    json_decref(contract);
}

bool help_print(const command *of)
{
    flag flags[MAX_FLAGS];
    size_t count = command_flags(of, flags);
    printf("Usage: jacobid %s %s%s[FLAG]...\n%s\n\n", of->name, of->operands,
           *of->operands ? " " : "", of->purpose);
    if (of->examples)
        printf("Examples:\n%s\n", of->examples);
    puts("Flags:");
    for (const flag *entry = flags; entry < flags + count; entry++)
        if (entry->help)
            print_entry(entry, entry->help);
    if (of->takes_job_fields)
        print_fields(flags, count);
    return flush_output();
}
