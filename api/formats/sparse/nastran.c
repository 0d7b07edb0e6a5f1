/* Nastran's DMIG cards. A card's fields come in groups of four: first the matrix's name and a
 * column, then a row and its value in each. A column of 0 marks the header. Lines have eight fields
 * of 8 characters, four of 16 if a star marks them, or commas between their fields. */
#include <math.h>
#include <stdint.h>

#include "api/formats/container.h"
#include "api/formats/report.h"
#include "api/formats/sparse/sparse.h"
#include "api/formats/sparse/unknowns.h"
#include "api/formats/spelled_number.h"

#define HEAD_LINES 256
#define MAX_MATRICES 32
#define MAX_FIELD 32
#define FORM_SQUARE 1
#define FORM_SYMMETRIC 6

/* Walks the groups of all DMIG cards. */
typedef struct deck {
    span rest, line;
    size_t line_number, groups_left, width;
    bool in_card, has_commas;
    bool starts_card; /* The group that was taken last does. */
    span fields[4];
} deck;

typedef struct dmig {
    span name;
    size_t form, type;
    unknowns dofs;
} dmig;

static bool is_dmig_card(span line)
{
    return span_size(line) > 4 && span_is((span){line.at, line.at + 4}, "DMIG") &&
           strchr(" *,", line.at[4]);
}

bool is_nastran(span text)
{
    for (int lines = 0; lines < HEAD_LINES && !span_empty(text) && !is_digit(*text.at); lines++) {
        span line = span_take_line(&text);
        if (span_starts(line, "DMIG") && is_dmig_card(line) &&
            (span_find(line, " 0") || span_find(line, ",0")))
            return true;
        if (span_size(line) > 4096)
            break;
    }
    return false;
}

/* The first record holds four sizes and a name of eight characters; in text, a format follows. */
bool is_nastran_op4(span file)
{
    const size_t record = 24, marker = 4;
    if (span_size(file) >= record + 2 * marker &&
        memcmp(file.at, file.at + marker + record, marker) == 0 &&
        (memcmp(file.at, "\x18\0\0\0", marker) == 0 || memcmp(file.at, "\0\0\0\x18", marker) == 0))
        return true;
    span line = {file.at, span_size(file) < 100 ? file.end : file.at + 100};
    line = span_take_line(&line);
    return span_starts(line, " ") && span_size(line) > 40 && is_digit(line.at[7]) &&
           is_digit(line.at[31]) && span_find((span){line.at + 40, line.end}, "1P,");
}

static span take_field(deck *d, size_t width)
{
    span field = d->line;
    const char *comma = d->has_commas ? memchr(field.at, ',', span_size(field)) : NULL;
    if (comma || (!d->has_commas && span_size(field) > width))
        field.end = comma ? comma : field.at + width;
    d->line.at = field.end + (comma != NULL);
    return span_trim(field);
}

static bool take_line(deck *d)
{
    while (!span_empty(d->rest)) {
        d->line = span_take_line(&d->rest);
        d->line_number++;
        const char *comment = memchr(d->line.at, '$', span_size(d->line));
        d->line.end = comment ? comment : d->line.end;
        if (span_empty(span_trim(d->line)))
            continue;
        d->starts_card = !strchr("*+ ,\t", *d->line.at);
        if (d->starts_card)
            d->in_card = is_dmig_card(d->line);
        d->has_commas = span_find(d->line, ",");
        d->width = span_find(take_field(d, 8), "*") ? 16 : 8;
        d->groups_left = 16 / d->width;
        if (d->in_card)
            return true;
    }
    return false;
}

static bool take_group(deck *d)
{
    d->starts_card = false;
    if (d->groups_left == 0 && !take_line(d))
        return false;
    d->groups_left--;
    for (size_t k = 0; k < 4; k++)
        d->fields[k] = take_field(d, d->width);
    return true;
}

static bool refuse_field(reading *r, const deck *d, span field, const char *expected)
{
    return reading_refuse(r, MALFORMED_FILE,
                          "line %zu of the Nastran DMIG has '%.*s' where %s should stand.",
                          d->line_number, SPAN_SHOWN(field), expected);
}

static bool read_unknown(reading *r, const deck *d, const span fields[2], unknown *one)
{
    size_t node, dof = 0;
    if (!span_to_size(fields[0], &node) || node > INT32_MAX)
        return refuse_field(r, d, fields[0], "a grid point");
    if (!span_empty(fields[1]) && (!span_to_size(fields[1], &dof) || dof > 6))
        return refuse_field(r, d, fields[1], "a component");
    *one = (unknown){(long)node, (long)dof};
    return true;
}

/* Nastran may leave out the exponent's letter: 3.+5, 1.5-3. */
static bool read_real(reading *r, const deck *d, span field, double *value)
{
    char plain[2 * MAX_FIELD], *out = plain;
    for (const char *at = field.at; at < field.end && span_size(field) <= MAX_FIELD; at++) {
        if (at > field.at && (*at == '+' || *at == '-') && (is_digit(at[-1]) || at[-1] == '.'))
            *out++ = 'e';
        *out++ = *at;
    }
    return (read_fortran_number((span){plain, out}, value) && isfinite(*value)) ||
           refuse_field(r, d, field, "a finite number");
}

static bool add_term(reading *r, const deck *d, unknown row, unknown column, dmig *found, matrix *m)
{
    double value[2] = {0};
    if (!read_real(r, d, d->fields[2], &value[0]) ||
        (!span_empty(d->fields[3]) && !read_real(r, d, d->fields[3], &value[1])))
        return false;
    if (value[1] != 0 && !m->shape.is_complex)
        return refuse_field(r, d, d->fields[3], "nothing, in a real matrix,");
    size_t i = unknowns_index(&found->dofs, row), j = unknowns_index(&found->dofs, column);
    bool is_turned = found->form == FORM_SYMMETRIC && i < j;
    double *place = is_turned ? matrix_entry(m, j, i) : matrix_entry(m, i, j);
    if (place[0] != 0 || place[matrix_width(m) - 1] != 0)
        return reading_refuse(r, "ambiguous_entry",
                              "line %zu of the Nastran DMIG gives an entry for the second time.",
                              d->line_number);
    memcpy(place, value, matrix_width(m) * sizeof *value);
    return true;
}

/* Without `m`, only collects the unknowns. */
static bool walk_terms(reading *r, span text, dmig *found, matrix *m)
{
    unknown column = {0}, row;
    bool is_ours = false;
    for (deck d = {.rest = text}; take_group(&d);) {
        if (d.starts_card) {
            is_ours = span_equal(d.fields[0], found->name) && !span_is(d.fields[1], "0");
            if (is_ours && (!read_unknown(r, &d, d.fields + 1, &column) ||
                            !unknowns_add(r, &found->dofs, column)))
                return false;
        } else if (is_ours && !(span_empty(d.fields[0]) && span_empty(d.fields[1]) &&
                                span_empty(d.fields[2]))) {
            if (!read_unknown(r, &d, d.fields, &row) ||
                !(m ? add_term(r, &d, row, column, found, m) : unknowns_add(r, &found->dofs, row)))
                return false;
        }
        if (is_ours && d.groups_left == 0 && d.has_commas && span_find(d.line, ","))
            return refuse_field(r, &d, d.line, "the end of the line");
    }
    return true;
}

static bool add_header(reading *r, span text, deck *d, container *box, dmig *found)
{
    *found = (dmig){.name = d->fields[0]};
    if (!span_to_size(d->fields[2], &found->form) || !span_to_size(d->fields[3], &found->type) ||
        found->type < 1 || found->type > 4)
        return refuse_field(r, d, d->fields[2], "a form and a type");
    deck ahead = *d;
    if (take_group(&ahead) && !ahead.starts_card && !span_empty(ahead.fields[1]) &&
        !span_is(ahead.fields[1], "0"))
        return refuse_field(r, &ahead, ahead.fields[1], "0, for real and imaginary parts,");
    candidate *item = container_add(r, box, found->name, text);
    if (!item)
        return false;
    item->rank = RANK_OTHER;
    if (found->form != FORM_SQUARE && found->form != FORM_SYMMETRIC)
        return true;
    if (!unknowns_open(r, &found->dofs) || !walk_terms(r, text, found, NULL))
        return false;
    item->rank = RANK_SHAPED;
    item->shape = (matrix_shape){.rows = found->dofs.count, .columns = found->dofs.count};
    return true;
}

bool read_nastran(reading *r, span text, matrix *m)
{
    dmig all[MAX_MATRICES];
    container box;
    if (!container_open(r, &box))
        return false;
    for (deck d = {.rest = text}; take_group(&d);) {
        if (!d.starts_card || !span_is(d.fields[1], "0"))
            continue;
        if (box.count == MAX_MATRICES)
            return reading_refuse(r, "too_large",
                                  "it has more than %d Nastran matrices, which is the limit.",
                                  MAX_MATRICES);
        if (!add_header(r, text, &d, &box, &all[box.count]))
            return false;
    }
    const candidate *chosen = container_choose(r, &box, m);
    if (!chosen)
        return false;
    dmig *found = &all[chosen - box.items];
    if (chosen->rank != RANK_SHAPED)
        return reading_refuse(r, "unsupported_matrix",
                              "the Nastran DMIG %s has form %zu. Only 1 and 6 are read.",
                              chosen->name, found->form);
    if (!unknowns_create_matrix(r, &found->dofs, found->type > 2, m) ||
        !walk_terms(r, text, found, m))
        return false;
    if (found->form == FORM_SYMMETRIC)
        matrix_mirror(m, LOWER_TRIANGLE, API_SYMMETRIC);
    if (found->type % 2 == 1)
        m->precision = SINGLE_PRECISION;
    return report_format(r, m, "nastran-dmig");
}
