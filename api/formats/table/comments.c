/* A line that starts with # or % is a comment, unless it is the row of "% change" or "# of rooms".
 * Dropping such a row could leave a smaller triangle that looks whole. */
#include "api/formats/table/table.h"

/* These keep the time linear. */
#define MAX_FAILED_SEARCHES 256
#define MAX_SEARCH ((size_t)1 << 20)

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

/* Labels come in the header's order, so each search goes on where the last one ended. */
static bool take_from_header(span label, span *header, size_t *failures)
{
    if (*failures == MAX_FAILED_SEARCHES || span_size(label) < 2 ||
        span_size(label) > MAX_LABEL_SIZE)
        return false;
    size_t reach = span_size(*header) < MAX_SEARCH ? span_size(*header) : MAX_SEARCH;
    const char *found = memmem(header->at, reach, label.at, span_size(label));
    *failures += !found;
    header->at = found ? found + span_size(label) : header->at;
    return found;
}

void table_drop_comments(table *t)
{
    span header = span_of("");
    size_t kept = 0, failures = 0;
    for (size_t k = 0; k < t->line_count; k++) {
        table_line line = t->lines[k];
        if (line.width == 0 || (line.commented && !is_labelled_row(&line)))
            continue;
        if (line.commented) {
            span label = table_cell(t, &line, line.lead).text;
            const table_line *above = kept > 0 ? &t->lines[kept - 1] : NULL;
            if (!(names_something(label) && is_next_to_labelled_row(t, k, above)) &&
                !take_from_header(label, &header, &failures))
                continue;
        }
        t->lines[kept++] = line;
        if (line.numbers == 0 && table_words(&line) >= 2)
            header = line.text;
    }
    t->line_count = kept;
}
