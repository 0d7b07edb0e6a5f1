#include "api/formats/table/table.h"

cell table_cell(const table *t, const table_line *line, size_t column)
{
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    cell c;
    for (size_t k = 0; cell_next(&cursor, &c); k++)
        if (k == column)
            return c;
    return (cell){{line->text.end, line->text.end}, 0};
}
