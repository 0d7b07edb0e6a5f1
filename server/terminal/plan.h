/* Which documents `jacobid solve` writes, and where. */
#ifndef JACOBID_TERMINAL_PLAN_H
#define JACOBID_TERMINAL_PLAN_H

#include "api/writer.h"
#include "server/terminal/arguments.h"
#include "server/terminal/interrupt.h"

typedef struct planned_output {
    const char *path; /* NULL for standard output. */
    api_view view;
} planned_output;

typedef struct output_plan {
    planned_output outputs[INTERRUPT_MAX_FILES];
    size_t count;
    bool prints_table;
} output_plan;

/* Complains of flags that contradict each other, or that would have no effect. */
bool plan_outputs(const arguments *given, output_plan *plan);

#endif
