#include "api/formats/container.h"

#include <stdio.h>

#include "api/formats/report.h"

#define DESCRIPTION_SIZE 160
#define LIST_SIZE 340

/* What a candidate is good for, worst first. */
typedef enum fitness {
    UNFIT,
    A_SCALAR,
    A_VECTOR,
    A_RECTANGLE, /* Where a square is needed. */
    FIT,
    MEANT,
} fitness;

bool container_open(reading *r, container *box)
{
    *box = (container){.items = reading_scratch(r, MAX_CANDIDATES * sizeof *box->items)};
    return box->items;
}

candidate *container_add(reading *r, container *box, span name, span content)
{
    if (box->count == MAX_CANDIDATES) {
        reading_fail(r, "too_large",
                     "it has more than %d members, which is the limit. Send the matrix alone.",
                     MAX_CANDIDATES);
        return NULL;
    }
    candidate *item = &box->items[box->count++];
    *item = (candidate){.rank = RANK_UNKNOWN, .content = content};
    size_t size = span_size(name) < sizeof item->name ? span_size(name) : sizeof item->name - 1;
    memcpy(item->name, name.at, size);
    return item;
}

static bool probe(reading *r, candidate *item, api_kind kind, matrix_reader *read)
{
    api_error error = {0};
    reading trial = reading_aside(r, &error);
    trial.hints.kind = kind;
    trial.probe = &item->shape;
    matrix unused = {0};
    read(&trial, item->content, &unused);
    matrix_free(&unused);
    reading_end(&trial);
    if (item->shape.rows > 0)
        item->rank = RANK_SHAPED;
    if (error.status < 500)
        return true;
    *r->error = error;
    return false;
}

static bool is_named(const candidate *item, const char *variable)
{
    return variable && strcmp(item->name, variable) == 0;
}

const candidate *container_named(const container *box, const char *name)
{
    for (const candidate *item = box->items; item < box->items + box->count; item++)
        if (is_named(item, name))
            return item;
    return NULL;
}

bool container_probe(reading *r, container *box, matrix_reader *read)
{
    size_t rivals = 0;
    for (const candidate *item = box->items; item < box->items + box->count; item++) {
        if (is_named(item, r->variable) || (item->rank == RANK_PRINCIPAL && !r->variable))
            return true;
        rivals += item->rank != RANK_OTHER;
    }
    for (candidate *item = box->items; item < box->items + box->count && rivals > 1; item++) {
        if (item->rank == RANK_UNKNOWN && !probe(r, item, r->hints.kind, read))
            return false;
        if (item->rank == RANK_UNKNOWN && !probe(r, item, API_SVD_PROBLEM, read))
            return false;
    }
    return true;
}

/* "K" also names "model/K.mtx" and "model.K", and so does "K.mtx" the first. */
static bool ends_in(const candidate *item, const char *variable)
{
    size_t size = strlen(variable);
    for (const char *at = item->name; (at = strstr(at, variable)); at++) {
        const char *after = at + size;
        bool starts = at == item->name || at[-1] == '/' || at[-1] == '.';
        if (starts && (!*after || (*after == '.' && !strchr(after, '/'))))
            return true;
    }
    return false;
}

static bool is_reached_through(const candidate *item, const char *variable)
{
    size_t size = strlen(item->name);
    return strncmp(variable, item->name, size) == 0 && variable[size] == '/';
}

static fitness fitness_by_name(const container *box, const candidate *item, const char *variable)
{
    if (is_named(item, variable) || (box->nests && is_reached_through(item, variable)))
        return MEANT;
    return item->rank != RANK_OTHER && ends_in(item, variable) ? FIT : UNFIT;
}

static fitness fitness_by_shape(const reading *r, const container *box, const candidate *item)
{
    const char *taken = r->partner ? NULL : r->hints.b_variable;
    if (item->rank == RANK_OTHER || (taken && r->shares_file && fitness_by_name(box, item, taken)))
        return UNFIT;
    if (item->rank != RANK_SHAPED)
        return item->rank == RANK_PRINCIPAL ? MEANT : FIT;
    size_t rows = item->shape.rows, columns = item->shape.columns;
    if (rows == 0 || columns == 0)
        return UNFIT;
    if (rows == 1 || columns == 1)
        return rows == columns ? A_SCALAR : A_VECTOR;
    return rows == columns || r->hints.kind == API_SVD_PROBLEM ? FIT : A_RECTANGLE;
}

/* The fittest candidate, and how many are as fit. `variable` may be NULL. */
static const candidate *find_fittest(const reading *r, const container *box, const char *variable,
                                     size_t *ties)
{
    const candidate *fittest = NULL;
    fitness best = UNFIT;
    *ties = 0;
    for (const candidate *item = box->items; item < box->items + box->count; item++) {
        fitness found =
            variable ? fitness_by_name(box, item, variable) : fitness_by_shape(r, box, item);
        if (found > best) {
            best = found;
            fittest = item;
            *ties = 0;
        }
        *ties += found == best && found != UNFIT;
    }
    return fittest;
}

static const char *describe(const candidate *item, char text[DESCRIPTION_SIZE])
{
    matrix_shape shape = item->shape;
    if (shape.count > 0)
        snprintf(text, DESCRIPTION_SIZE, "%.80s (%zu of %zu by %zu)", item->name, shape.count,
                 shape.rows, shape.columns);
    else if (shape.rows > 0)
        snprintf(text, DESCRIPTION_SIZE, "%.80s (%zu by %zu)", item->name, shape.rows,
                 shape.columns);
    else
        snprintf(text, DESCRIPTION_SIZE, "%.80s%s", item->name,
                 item->rank == RANK_OTHER ? " (no matrix)" : "");
    return text;
}

/* The fittest come first, since there may not be room for all. */
static const char *list_candidates(const reading *r, const container *box, char list[LIST_SIZE])
{
    size_t size = 0, listed = 0;
    for (int wanted = MEANT; wanted >= UNFIT; wanted--)
        for (const candidate *item = box->items; item < box->items + box->count; item++) {
            char text[DESCRIPTION_SIZE];
            if ((int)fitness_by_shape(r, box, item) != wanted)
                continue;
            if (size + strlen(describe(item, text)) + 24 > LIST_SIZE) {
                snprintf(list + size, LIST_SIZE - size, " and %zu more", box->count - listed);
                return list;
            }
            size +=
                (size_t)snprintf(list + size, LIST_SIZE - size, "%s%s", listed++ ? ", " : "", text);
        }
    return listed > 0 ? list : "nothing";
}

static void fail_choice(reading *r, const container *box, size_t ties)
{
    char room[LIST_SIZE];
    const char *list = list_candidates(r, box, room);
    const char *field = r->partner ? "b_variable" : "variable";
    if (r->variable)
        reading_fail(r, "unknown_variable", "%s '%.60s' names %s in the file, which holds %s.",
                     field, r->variable, ties ? "more than one thing" : "nothing", list);
    else if (ties == 0)
        reading_fail(r, "empty_matrix", "the file has no matrix of numbers. It holds %s.", list);
    else
        reading_fail(r, "ambiguous_variable", "the file holds %s. Choose one with %s%s.", list,
                     field, r->partner ? "" : ", and for a pair another with b_variable");
}

const candidate *container_choose(reading *r, const container *box, matrix *m)
{
    size_t ties;
    const candidate *chosen = find_fittest(r, box, r->variable, &ties);
    if (r->variable && ties == 1) {
        bool goes_on = is_reached_through(chosen, r->variable);
        r->variable = goes_on ? r->variable + strlen(chosen->name) + 1 : NULL;
    } else if (r->variable && ties == 0 && box->nests) {
        chosen = find_fittest(r, box, NULL, &ties); /* The name may be of something inside. */
        ties = ties == 1;
    }
    if (ties != 1) {
        fail_choice(r, box, ties);
        return NULL;
    }
    for (const candidate *item = box->items; item < box->items + box->count; item++) {
        char text[DESCRIPTION_SIZE];
        if (item != chosen && !report_passed_over(r, m, "%s", describe(item, text)))
            return NULL;
    }
    return report_variable(r, m, chosen->name) ? chosen : NULL;
}

bool container_read(reading *r, container *box, matrix_reader *read, matrix *m)
{
    const candidate *chosen = container_probe(r, box, read) ? container_choose(r, box, m) : NULL;
    if (!chosen)
        return false;
    r->lines_before = chosen->lines_before;
    return read(r, chosen->content, m);
}
