/* An answer, as the solvers fill it in. It owns all that it points to, but for names. */
#ifndef BJ_TASK_ANSWER_H
#define BJ_TASK_ANSWER_H

#include <blockjacobi/answer.h>

enum {
    BJ_MAX_FIELDS = 10,
    BJ_MAX_WARNINGS = 16,
    BJ_MAX_STAGES = 24,
    BJ_WARNING_SIZE = 768,
};

struct bj_answer {
    const char *equation;
    size_t array_count, number_count, warning_count;
    bj_array arrays[BJ_MAX_FIELDS];
    bj_number numbers[BJ_MAX_FIELDS];
    char *warnings[BJ_MAX_WARNINGS];
    size_t stage_count, cluster_count, error_count;
    bj_stage_report stages[BJ_MAX_STAGES];
    char stage_names[BJ_MAX_STAGES][32]; /* For the stages that a checkpoint has carried. */
    bj_cluster *clusters;
    bj_member_error *errors;
    size_t first;
    bj_run run;
    double seconds;
};

void bj_run_free(bj_run *run);

/* Adds a list of `count` doubles, and returns it to be filled in. NULL without memory. */
double *bj_answer_add_list(bj_answer *answer, const char *name, size_t count);

/* Adds an array whose entries are already there, and takes them over. */
void bj_answer_adopt(bj_answer *answer, bj_array array);

/* Hands an array's entries to the caller. NULL if there is none by that name. */
double *bj_answer_give_up(bj_answer *answer, const char *name);

void bj_answer_add_number(bj_answer *answer, bj_number number);

__attribute__((format(printf, 2, 3))) bj_status bj_answer_warn(bj_answer *answer,
                                                               const char *format, ...);

#endif
