/* getopt_long() will not do: it takes any abbreviation, which a later field would make ambiguous.
 */
#include "server/terminal/arguments.h"

#include <assert.h>
#include <stdlib.h>

#include "api/request/fields.h"
#include "server/support/suggest.h"
#include "server/support/text.h"
#include "server/terminal/screen.h"

size_t command_flags(const command *of, flag all[MAX_FLAGS])
{
    static const char *const placeholders[] = {
        [SPELLED_WORD] = "WORD", [SPELLED_NUMBER] = "NUMBER", [SPELLED_FLAG] = NULL,
        [SPELLED_LIST] = "LIST", [SPELLED_LABELS] = "LIST",   [SPELLED_INTERVAL] = "LOW,HIGH"};
    size_t count = 0;
    for (const flag *own = of->flags; own && own->name; own++)
        all[count++] = *own;
    all[count++] = (flag){.name = "help", .help = "Print this text.", .letter = 'h'};

    const char *name;
    for (size_t k = 0; of->takes_job_fields && (name = fields_name_at(k)); k++) {
        spelling how;
        api_error unused;
        fields_lookup(name, &how, &unused);
        assert(count < MAX_FLAGS);
        const char *placeholder = how < COUNT_OF(placeholders) ? placeholders[how] : "LIST";
        all[count++] = (flag){name, placeholder, .spelling = how, .is_field = true};
    }
    return count;
}

static void replace_all(char *text, char from, char to)
{
    while ((text = strchr(text, from)))
        *text++ = to;
}

const char *flag_typed(const char *name, char text[FLAG_NAME_SIZE])
{
    text_copy(text, FLAG_NAME_SIZE, name);
    replace_all(text, '_', '-');
    return text;
}

typedef struct parser {
    const command *command;
    flag flags[MAX_FLAGS];
    size_t flag_count;
    char **next, **end;
} parser;

static const flag *find_flag(const parser *p, const char *name)
{
    for (const flag *known = p->flags; known < p->flags + p->flag_count; known++)
        if (strcmp(name, known->name) == 0)
            return known;
    return NULL;
}

static const flag *find_letter(const parser *p, const char *letter)
{
    for (const flag *known = p->flags; known < p->flags + p->flag_count; known++)
        if (*letter && *letter == known->letter && !letter[1])
            return known;
    return NULL;
}

static void complain_of_unknown(const parser *p, span typed, const char *name)
{
    bool is_negated = strncmp(name, "no_", 3) == 0;
    suggestion nearest = {.typed = is_negated ? name + 3 : name};
    for (size_t k = 0; k < p->flag_count; k++)
        if (!is_negated || !p->flags[k].placeholder)
            suggestion_offer(&nearest, p->flags[k].name);
    char text[FLAG_NAME_SIZE];
    if (nearest.name)
        screen_say("%.*s is not a flag. Did you mean --%s%s?", SPAN_SHOWN(typed),
                   is_negated ? "no-" : "", flag_typed(nearest.name, text));
    else
        screen_say("%.*s is not a flag; see jacobid %s --help", SPAN_SHOWN(typed),
                   p->command->name);
}

/* "true" or "false", or NULL if the text is neither in any of its spellings. */
static const char *truth_of(const char *text)
{
    json_t *value = value_from_text(span_of(text), SPELLED_FLAG);
    const char *truth = json_is_true(value) ? "true" : json_is_false(value) ? "false" : NULL;
    json_decref(value);
    return truth;
}

static bool next_is_truth(const parser *p)
{
    return p->next < p->end && (strcmp(*p->next, "true") == 0 || strcmp(*p->next, "false") == 0);
}

/* `typed` is the flag, up to any '='. */
static bool take_value(parser *p, span typed, argument *taken)
{
    bool is_switch = !taken->flag.placeholder;
    if (*typed.end)
        taken->text = typed.end + 1;
    else if (is_switch ? next_is_truth(p) : p->next < p->end && strncmp(*p->next, "--", 2) != 0)
        taken->text = *p->next++;
    else
        taken->text = is_switch ? "true" : "";

    if (!*taken->text)
        return complain("%.*s needs a value.", SPAN_SHOWN(typed));
    if (is_switch && !(taken->text = truth_of(taken->text)))
        return complain("%.*s must be true or false.", SPAN_SHOWN(typed));
    return true;
}

static bool take_flag(parser *p, const char *word, argument *taken)
{
    span typed = {word, word + strcspn(word, "=")};
    bool is_long = word[1] == '-';
    char name[FLAG_NAME_SIZE];
    text_copy(name, sizeof name, word + (is_long ? 2 : 1));
    name[strcspn(name, "=")] = '\0';
    replace_all(name, '-', '_');

    const flag *found = is_long ? find_flag(p, name) : find_letter(p, name);
    if (found) {
        taken->flag = *found;
        return take_value(p, typed, taken);
    }
    found = is_long && strncmp(name, "no_", 3) == 0 ? find_flag(p, name + 3) : NULL;
    if (!found || found->placeholder) {
        complain_of_unknown(p, typed, name);
        return false;
    }
    *taken = (argument){*found, "false"};
    return !*typed.end || complain("%.*s takes no value.", SPAN_SHOWN(typed));
}

static bool may_follow(const command *of, const arguments *given, const argument *next)
{
    const char *name = next->flag.name;
    char text[FLAG_NAME_SIZE];
    if (name)
        return next->flag.repeats || !argument_text(given, name) ||
               complain("--%s is given twice. Keep one.", flag_typed(name, text));
    return (of->most_operands > 0 && !argument_at(given, NULL, of->most_operands - 1)) ||
           complain("%s is one argument too many; see jacobid %s --help", next->text, of->name);
}

bool arguments_read(const command *of, char **words, size_t count, arguments *given)
{
    *given = (arguments){.items = calloc(count + 1, sizeof *given->items)};
    if (!given->items)
        return complain_of_memory();
    parser p = {.command = of, .next = words, .end = words + count};
    p.flag_count = command_flags(of, p.flags);
    for (bool flags_ended = false; p.next < p.end;) {
        const char *word = *p.next++;
        bool is_flag = !flags_ended && word[0] == '-' && word[1];
        if (is_flag && strcmp(word, "--") == 0) {
            flags_ended = true;
            continue;
        }
        argument taken = {.text = word};
        if ((is_flag && !take_flag(&p, word, &taken)) || !may_follow(of, given, &taken))
            return false;
        given->items[given->count++] = taken;
    }
    return true;
}

void arguments_free(arguments *given)
{
    free(given->items);
    *given = (arguments){0};
}

const char *argument_at(const arguments *given, const char *name, size_t index)
{
    for (size_t k = 0; k < given->count; k++) {
        const char *own = given->items[k].flag.name;
        if ((own && name ? strcmp(own, name) == 0 : own == name) && index-- == 0)
            return given->items[k].text;
    }
    return NULL;
}

const char *argument_text(const arguments *given, const char *name)
{
    return argument_at(given, name, 0);
}

bool argument_is_on(const arguments *given, const char *name)
{
    const char *text = argument_text(given, name);
    return text && strcmp(text, "true") == 0;
}
