/* A line that starts with # or % is a comment, unless it is the row of "% change" or "# of rooms".
 * Dropping such a row could leave a smaller triangle that looks whole. */
#include "api/formats/table/table.h"

/* Each costs a search of the header. */
#define MAX_FAILED_LOOKUPS 256

bool table_is_comment(span line)
{
    static const char *const spreadsheet_errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                                     "#NUM!", "#NAME?",  "####"};
    line = span_trim(line);
    if (span_empty(line) || !strchr("#%/s", *line.at))
        return false;
    for (size_t k = 0; k < sizeof spreadsheet_errors / sizeof *spreadsheet_errors; k++)
        if (span_starts(line, spreadsheet_errors[k]) && is_digit(line.end[-1]))
            return false;
    return span_starts(line, "#") || span_starts(line, "%") || span_starts(line, "//") ||
           (span_starts(line, "sep=") && span_size(line) <= 5);
}

static bool is_labelled_row(const table_line *line)
{
    return line->starts_with_text && line->numbers > line->texts;
}

static bool is_next_to_labelled_row(const table *t, size_t k, const table_line *above)
{
    size_t below = k + 1;
    while (below < t->line_count && below < k + 8 && t->lines[below].commented)
        below++;
    return (above && is_labelled_row(above)) ||
           (below < t->line_count && !t->lines[below].commented &&
            is_labelled_row(&t->lines[below]));
}

/* Whether a word follows the mark. A number there makes a row that was commented out. */
static bool names_something(span label)
{
    while (!span_empty(label) && strchr("#%/ ", *label.at))
        label.at++;
    return !span_empty(label) && !strchr("0123456789+-.", *label.at);
}

static bool is_in_header(span label, const table_line *header, size_t *failures)
{
    if (!header || *failures == MAX_FAILED_LOOKUPS)
        return false;
    bool found = span_size(label) > 1 && span_size(label) <= MAX_LABEL_SIZE &&
                 memmem(header->text.at, span_size(header->text), label.at, span_size(label));
    *failures += !found;
    return found;
}

void table_drop_comments(table *t)
{
    const table_line *header = NULL;
    size_t kept = 0, failures = 0;
    for (size_t k = 0; k < t->line_count; k++) {
        table_line line = t->lines[k];
        if (line.width == 0 || (line.commented && !is_labelled_row(&line)))
            continue;
        if (line.commented) {
            span label = table_cell(t, &line, line.lead).text;
            const table_line *above = kept > 0 ? &t->lines[kept - 1] : NULL;
            if (!(names_something(label) && is_next_to_labelled_row(t, k, above)) &&
                !is_in_header(label, header, &failures))
                continue;
        }
        t->lines[kept++] = line;
        if (line.numbers == 0 && table_words(&line) >= 2)
            header = &t->lines[kept - 1];
    }
    t->line_count = kept;
}
