#include "stack/shelves.h"

#include <string.h>

#include "support/fail.h"
#include "support/memory.h"

typedef struct {
    const char *name;
    bool is_wanted;
    size_t length; /* Of a vector, or 0 in a list of numbers. */
    double **entries;
} shelf;

enum {
    SHELVES = 6
};

static bool are_equal_in(const bj_input *input, size_t one, size_t other)
{
    const double *x = bj_member_entries(input, one), *y = bj_member_entries(input, other);
    size_t lines = input->layout == BJ_BY_ROWS ? input->rows : input->columns;
    size_t parts = input->field == BJ_COMPLEX ? 2 : 1, step = parts * input->stride;
    size_t bytes = parts * (input->rows + input->columns - lines) * sizeof *x;
    for (size_t line = 0; x != y && line < lines; line++)
        if (memcmp(x + line * step, y + line * step, bytes) != 0)
            return false;
    return true;
}

bool bj_members_are_equal(const bj_task *task, size_t one, size_t other)
{
    return are_equal_in(&task->a, one, other) && are_equal_in(&task->b, one, other);
}

static void list_shelves(const bj_task *task, bj_shelves *s, shelf *list)
{
    bool is_svd = task->kind == BJ_SVD;
    bool proven = task->options.certify, vectors = task->options.vectors;
    const shelf all[SHELVES] = {
        {is_svd ? "singular_values" : "eigenvalues", true, 0, &s->values},
        {"error_bounds", proven, 0, &s->bounds},
        {"sensitivities", proven, 0, &s->sensitivities},
        {"left_vectors", vectors && is_svd, task->a.rows, &s->left_vectors},
        {is_svd ? "right_vectors" : "eigenvectors", vectors, task->a.columns, &s->vectors},
        {"vector_bounds", proven && vectors, 0, &s->vector_bounds},
    };
    memcpy(list, all, sizeof all);
}

static size_t doubles_on(const shelf *s, const bj_task *task)
{
    return task->a.count * bj_shelf_width(task) * (s->length ? s->length * BJ_PARTS : 1);
}

bj_status bj_shelves_make(const bj_task *task, bj_answer *answer, bj_shelves *shelves)
{
    *shelves = (bj_shelves){.width = bj_shelf_width(task)};
    shelf list[SHELVES];
    list_shelves(task, shelves, list);
    for (const shelf *s = list; s < list + SHELVES; s++) {
        if (!s->is_wanted)
            continue;
        BJ_NEED(*s->entries = bj_allocate(doubles_on(s, task), sizeof(double)));
        bj_answer_adopt(answer, (bj_array){s->name,
                                           s->length && BJ_PARTS == 2 ? BJ_COMPLEX : BJ_REAL,
                                           s->length > 0,
                                           s->length ? 3 : 2,
                                           {task->a.count, shelves->width, s->length},
                                           *s->entries});
    }
    return BJ_OK;
}

size_t bj_shelves_memory(const bj_task *task)
{
    bj_shelves unused;
    shelf list[SHELVES];
    list_shelves(task, &unused, list);
    size_t bytes = 0;
    for (const shelf *s = list; s < list + SHELVES; s++)
        bytes += s->is_wanted ? bj_allocation(doubles_on(s, task), sizeof(double)) : 0;
    return bytes;
}

void bj_shelve(const bj_answer *own, size_t member, bj_answer *whole)
{
    for (const bj_array *to = whole->arrays; to < whole->arrays + whole->array_count; to++) {
        const bj_array *from = own ? bj_answer_array(own, to->name) : NULL;
        size_t each = to->holds_vectors ? to->shape[2] * BJ_PARTS : 1;
        size_t room = to->shape[1] * each, filled = from ? from->shape[0] * each : 0;
        double *row = (double *)to->entries + member * room;
        if (filled)
            memcpy(row, from->entries, filled * sizeof *row);
        for (size_t k = filled; k < room; k++)
            row[k] = NAN;
    }
}
