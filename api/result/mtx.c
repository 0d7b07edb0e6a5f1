/* One array as a Matrix Market file, which goes column by column. A stack's list has a row for each
 * member, and its members' vectors stand side by side. */
#include "api/result/documents.h"

static const grid_style style = {.row = {0, '\n', '\n'}};

void lay_out_mtx(const api_view *view, excerpt *shown, document_parts *parts)
{
    (void)view;
    const api_array *array = shown->result.arrays;
    size_t width = api_array_width(array), length = result_length(array);
    grid_axis down = {shown->values, width}, across = {1, 0};
    if (array->holds_vectors) {
        down = (grid_axis){length, width};
        across = (grid_axis){shown->members * shown->values, length * width};
    } else if (shown->is_stack) {
        across = down;
        down = (grid_axis){shown->members, shown->values * width};
    }
    api_buffer_printf(&parts->text, "%%%%MatrixMarket matrix array %s general\n%zu %zu\n",
                      array->is_complex ? "complex" : "real", down.length, across.length);
    parts_add_numbers(parts, (grid){.values = array->entries,
                                    .members = {1, 0},
                                    .rows = across,
                                    .columns = down,
                                    .is_complex = array->is_complex,
                                    .style = &style});
}
