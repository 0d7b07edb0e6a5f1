/* Walks one XML part of a workbook with expat. Names come without their namespace prefixes. */
#ifndef JACOBID_API_FORMATS_WORKBOOK_XML_H
#define JACOBID_API_FORMATS_WORKBOOK_XML_H

#include "api/formats/container.h"

/* Each may be NULL. To stop the walk, one refuses and returns false. */
typedef struct xml_visitor {
    bool (*open)(void *context, const char *name, const char **attributes);
    bool (*close)(void *context, const char *name);
    bool (*text)(void *context, span text);
} xml_visitor;

bool xml_walk(reading *r, const candidate *part, const xml_visitor *visitor, void *context);

/* Empty if there is none. */
span xml_attribute(const char **attributes, const char *name);

static inline bool xml_is(const char *name, const char *wanted)
{
    return *name == *wanted && strcmp(name, wanted) == 0;
}

#endif
