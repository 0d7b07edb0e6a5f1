/* Nothing is run. So a line that would change a matrix is refused, and one that might is warned of.
 */
#include <stdio.h>

#include "api/formats/notes.h"
#include "api/formats/paste/brackets.h"
#include "api/formats/paste/paste.h"
#include "api/formats/report.h"

#define HEAD_LINES 64
#define SAMPLED_BYTES 200

/* The rest of the line is looked through for each. */
#define MAX_ON_ONE_LINE 16

typedef enum statement_kind {
    OTHER_LINE,
    LITERAL,
    DISPLAY,    /* A name, and below it a matrix as it is printed. */
    EXPRESSION, /* A name and something else. */
} statement_kind;

typedef struct statement {
    statement_kind kind;
    bool is_prompted;
    span line, name;
    span value; /* To the end of the text. */
} statement;

typedef struct session {
    reading *r;
    span document, rest;
    size_t line_number; /* Of the start of `rest`. */
    container found;    /* Literals have their shapes, and expressions no content. */
    span unfinished;    /* The line before, if it may go on into this one. */
    bool has_code;      /* Which has been warned of. */
    bool was_prompted;  /* The last that was found. */
    matrix *m;
} session;

static void skip_blanks(span *text)
{
    while (span_take(text, " ") || span_take(text, "\t") || span_take(text, "\u00a0"))
        continue;
}

static bool take_prompt(span *line)
{
    static const char *const prompts[] = {">>>", ">>", "> ", "julia>", "K>>", NULL};
    static const char *const numbered[] = {"octave:", "In [", "In[", "Out[", NULL};
    static const char *const endings[] = {">", "]:=", "]//MatrixForm=", "]=", "]:", NULL};
    span rest = *line;
    if (!span_take_any(&rest, prompts) &&
        !(span_take_any(&rest, numbered) && !span_empty(span_take_digits(&rest)) &&
          span_take_any(&rest, endings)))
        return false;
    skip_blanks(&rest);
    *line = rest;
    return true;
}

/* K, model.K, or LaTeX's \mathbf{K}_e. */
static span take_target(span *line)
{
    span target = {line->at, line->at};
    if (span_empty(*line) || is_digit(*line->at))
        return target;
    while (target.end < line->end && target.end - target.at < 64 &&
           ((unsigned char)*target.end >= 'A' || is_digit(*target.end) || *target.end == '.') &&
           *target.end != '[' && *target.end != '|')
        target.end++;
    line->at = target.end;
    return target;
}

static statement classify(span text)
{
    static const char *const assignments[] = {"=", "<-", ":=", "&=", NULL};
    span rest = text;
    statement s = {.line = span_take_line(&rest), .name = span_of("")};
    span line = s.line;
    skip_blanks(&line);
    s.is_prompted = take_prompt(&line);
    s.value = (span){line.at, text.end};
    if (!span_empty(line) && starts_literal(s.value)) {
        s.kind = LITERAL;
        return s;
    }
    skip_latex_frame(&line);
    s.name = take_target(&line);
    skip_blanks(&line);
    if (span_empty(s.name) || !span_take_any(&line, assignments))
        return s;
    skip_blanks(&line);
    s.value.at = line.at;
    span below = {skip_spaces(line.at, text.end), text.end};
    span framed = below;
    skip_latex_frame(&framed);
    if (framed.at == line.end)
        below.at = skip_spaces(framed.at, text.end);
    if (starts_literal(below)) {
        s.kind = LITERAL;
        s.value = below;
    } else {
        s.kind = span_empty(span_trim(line)) || is_display_preamble(line) ? DISPLAY : EXPRESSION;
    }
    return s;
}

bool is_paste(span text)
{
    for (int lines = 0; lines < HEAD_LINES && !span_empty(text); lines++) {
        statement s = classify(text);
        if (s.kind == LITERAL || s.kind == DISPLAY)
            return true;
        span start = {s.line.at,
                      span_size(s.line) < SAMPLED_BYTES ? s.line.end : s.line.at + SAMPLED_BYTES};
        if (s.kind == OTHER_LINE && !s.is_prompted && !is_note(start))
            return false;
        span_take_line(&text);
    }
    return false;
}

static void move_to(session *work, const char *at)
{
    work->line_number += span_place(work->rest, at).line - 1;
    work->rest.at = at;
}

static bool skip_line(session *work)
{
    span line = span_take_line(&work->rest);
    return report_lines(work->r, work->m, line, work->line_number++);
}

static bool refuse_line(const session *work, const statement *s, const char *fault)
{
    return reading_refuse(work->r, "invalid_matrix", "line %zu, '%.*s', %s. Send the matrix alone.",
                          work->line_number, SPAN_SHOWN(span_trim(s->line)), fault);
}

static const candidate *find_name(const session *work, span name)
{
    char text[sizeof work->found.items->name];
    snprintf(text, sizeof text, "%.*s", (int)span_size(name), name.at);
    return container_named(&work->found, text);
}

/* A display goes on to the next prompt, or the next matrix with a name. */
static const char *end_of_display(span text)
{
    for (span_take_line(&text); !span_empty(text); span_take_line(&text)) {
        statement s = classify(text);
        if (s.is_prompted || (!span_empty(s.name) && (s.kind == LITERAL || s.kind == DISPLAY)))
            break;
    }
    return text.at;
}

static bool add_matrix(session *work, const statement *s)
{
    const candidate *earlier = find_name(work, s->name);
    bool is_echo = earlier && s->kind == DISPLAY && work->was_prompted &&
                   earlier == &work->found.items[work->found.count - 1];
    if (earlier && !is_echo)
        return refuse_line(work, s, "assigns to a name for the second time");
    if (span_empty(s->name) && !span_empty(work->unfinished))
        return reading_refuse(work->r, "invalid_matrix",
                              "'%.*s', above line %zu, may be a factor or a function of the "
                              "matrix, and is not run. Send the matrix alone.",
                              SPAN_SHOWN(work->unfinished), work->line_number);
    work->unfinished = (span){0};
    size_t count = work->found.count;
    if (count >= MAX_ON_ONE_LINE &&
        work->found.items[count - MAX_ON_ONE_LINE].lines_before + 1 == work->line_number)
        return refuse_line(work, s, "follows too many matrices on its line");
    work->was_prompted = s->is_prompted;
    char unnamed[32];
    snprintf(unnamed, sizeof unnamed, "line %zu", work->line_number);
    move_to(work, s->value.at);
    size_t lines_before = work->line_number - 1;
    matrix_shape shape = {0};
    span after = s->value;
    if (s->kind == DISPLAY)
        after.at = end_of_display(s->value);
    else if (!literal_measure(work->r, work->document, &after, &shape))
        return false;
    move_to(work, after.at);
    if (is_echo && earlier->rank == RANK_SHAPED)
        return report_passed_over(work->r, work->m, "line %zu: the display of %s", lines_before + 1,
                                  earlier->name);

    work->found.count -= is_echo;
    candidate *item =
        container_add(work->r, &work->found, span_empty(s->name) ? span_of(unnamed) : s->name,
                      (span){s->value.at, after.at});
    if (!item)
        return false;
    item->lines_before = lines_before;
    item->shape = shape;
    item->rank = s->kind == LITERAL ? RANK_SHAPED : RANK_UNKNOWN;
    return true;
}

static bool is_scalar(span value)
{
    entry unused;
    span line = span_take_line(&value);
    if (!entry_take(&line, ENTRY_TIGHT, &unused))
        return false;
    span_take(&line, ";");
    return span_empty(span_trim(line)) || is_comment(line);
}

/* Any other command may be a factor, such as \frac{EI}{L}. */
static bool is_formula(span line)
{
    static const char *const layout[] = {"\\begin{",     "\\end{",      "\\label",
                                         "\\caption",    "\\centering", "\\documentclass",
                                         "\\usepackage", "\\section",   NULL};
    return span_starts(line, "\\") && !span_take_any(&line, layout);
}

static bool may_go_on(const statement *s, span line)
{
    if (s->is_prompted || span_ends(line, ";"))
        return false;
    return (s->kind == EXPRESSION && !is_scalar(s->value)) || span_ends(line, "(") ||
           span_ends(line, "...") || span_ends(line, " *") || span_ends(line, " -");
}

static bool pass_over(session *work, const statement *s)
{
    span line = span_trim((span){s->kind == OTHER_LINE ? s->value.at : s->line.at, s->line.end});
    skip_latex_frame(&line);
    if (span_empty(line) || is_comment(line))
        return skip_line(work);

    work->unfinished = may_go_on(s, line) ? line : (span){0};
    if (s->kind == OTHER_LINE && (!is_note(line) || is_formula(line)))
        return refuse_line(work, s, "may be a part of the matrix, but stands outside it");
    if (work->found.count == 0)
        return skip_line(work);

    bool assigns = s->kind == EXPRESSION || span_find(line, "=") || span_find(line, "<-");
    bool has_more = span_find((span){line.at, line.end - 1}, ";") && !is_scalar(s->value);
    if (assigns && (find_name(work, s->name) || has_more))
        return refuse_line(work, s, "may change a matrix, and is not run");
    if (s->kind == EXPRESSION && !is_scalar(s->value)) {
        work->was_prompted = s->is_prompted;
        return container_add(work->r, &work->found, s->name, span_of("")) && skip_line(work);
    }
    bool had_code = work->has_code,
         is_code = s->kind == OTHER_LINE && (assigns || span_find(line, "("));
    work->has_code |= is_code;
    return (!is_code || had_code ||
            reading_warn(work->r, "line %zu, '%.*s', was not run, nor any after it.",
                         work->line_number, SPAN_SHOWN(line))) &&
           skip_line(work);
}

static bool find_matrices(session *work)
{
    while (!span_empty(work->rest)) {
        statement s = classify(work->rest);
        if (!(s.kind == LITERAL || s.kind == DISPLAY ? add_matrix : pass_over)(work, &s))
            return false;
    }
    return true;
}

bool read_paste(reading *r, span text, matrix_reader *read_printed, matrix *m)
{
    session work = {
        .r = r, .document = text, .rest = text, .line_number = r->lines_before + 1, .m = m};
    if (!container_open(r, &work.found) || !find_matrices(&work) ||
        !container_probe(r, &work.found, read_printed))
        return false;
    const candidate *chosen = work.found.items;
    bool is_nameless = work.found.count == 1 && span_starts(span_of(chosen->name), "line ");
    if (!is_nameless && !(chosen = container_choose(r, &work.found, m)))
        return false;
    if (span_empty(chosen->content))
        return reading_refuse(r, "invalid_matrix", "%s is given no entries, and nothing is run.",
                              chosen->name);
    r->lines_before = chosen->lines_before;
    return starts_literal(chosen->content) ? literal_read(r, chosen->content, chosen->shape, m)
                                           : read_printed(r, chosen->content, m);
}
