#include "families.h"

#include <string.h>

const family *family_at(size_t index)
{
    const family *lists[] = {standard_families, pair_families, table_families};
    for (size_t k = 0; k < sizeof lists / sizeof lists[0]; k++)
        for (const family *f = lists[k]; f->name; f++)
            if (!index--)
                return f;
    return NULL;
}

const family *family_named(const char *name)
{
    size_t index = 0;
    while (family_at(index) && strcmp(family_at(index)->name, name) != 0)
        index++;
    return family_at(index);
}

draft draw_sample(const family *f, uint64_t seed, size_t n, bool is_complex)
{
    draft d = {{seed}, n, {.is_complex = is_complex, .rows = n, n, .q = 1}};
    for (const char *letter = f->name; *letter; letter++)
        d.random.state = bj_random_next(&d.random) + (uint64_t)*letter;
    f->draw(&d);
    return d;
}
