/* What the names of an archive's members say about them. A member is only ever ruled out by its
 * name: were it by a failure to read it, a damaged matrix would lose to its sound neighbour. */
#include <strings.h>

#include "api/formats/archive/archive.h"

const candidate *archive_member(const container *members, const char *name)
{
    for (const candidate *item = members->items; item < members->items + members->count; item++)
        if (strcasecmp(item->name, name) == 0)
            return item;
    return NULL;
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_documentation(const candidate *item)
{
    static const char *const starts[] = {".", "readme", "license", "licence", "copying", NULL};
    static const char *const endings[] = {".md",  ".pdf", ".html", ".png", ".jpg",
                                          ".svg", ".doc", ".docx", NULL};
    const char *name = base_name(item->name), *ending = strrchr(name, '.');
    for (const char *const *start = starts; *start; start++)
        if (strncasecmp(name, *start, strlen(*start)) == 0)
            return true;
    for (const char *const *known = endings; ending && *known; known++)
        if (strcasecmp(ending, *known) == 0)
            return true;
    return span_empty(item->content);
}

/* The SuiteSparse collection has NAME/NAME.mtx or .rb, and beside it only NAME.txt and NAME_*. */
static bool is_collection_matrix(const container *members, const candidate *item)
{
    const char *name = base_name(item->name), *ending = strrchr(name, '.');
    if (!ending || (strcmp(ending, ".mtx") != 0 && strcmp(ending, ".rb") != 0))
        return false;
    size_t stem = (size_t)(ending - name), prefix = (size_t)(ending - item->name);
    if (prefix != 2 * stem + 1 || strncmp(item->name, name, stem) != 0)
        return false;
    for (const candidate *other = members->items; other < members->items + members->count; other++)
        if (other != item && other->rank != RANK_OTHER &&
            (strncmp(other->name, item->name, prefix) != 0 ||
             (other->name[prefix] != '_' && strcmp(other->name + prefix, ".txt") != 0)))
            return false;
    return true;
}

void archive_rank_members(container *members)
{
    members->nests = true;
    for (candidate *item = members->items; item < members->items + members->count; item++)
        if (is_documentation(item))
            item->rank = RANK_OTHER;
    for (candidate *item = members->items; item < members->items + members->count; item++)
        if (is_collection_matrix(members, item))
            item->rank = RANK_PRINCIPAL;
}
