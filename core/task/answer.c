#include "task/answer.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/fail.h"
#include "support/memory.h"

void bj_run_free(bj_run *run)
{
    free((double *)run->off_norms);
    free((size_t *)run->partition);
    bj_sequence_free(&run->sequence);
    *run = (bj_run){0};
}

void bj_answer_free(bj_answer *answer)
{
    if (!answer)
        return;
    for (size_t k = 0; k < answer->array_count; k++)
        bj_release(&answer->arrays[k].entries);
    for (size_t k = 0; k < answer->warning_count; k++)
        free(answer->warnings[k]);
    for (size_t k = 0; k < answer->stage_count; k++)
        free((double *)answer->stages[k].off_norms);
    free(answer->clusters);
    free(answer->errors);
    bj_run_free(&answer->run);
    free(answer);
}

void bj_answer_adopt(bj_answer *answer, bj_array array)
{
    assert(answer->array_count < BJ_MAX_FIELDS);
    answer->arrays[answer->array_count++] = array;
}

double *bj_answer_add_list(bj_answer *answer, const char *name, size_t count)
{
    double *list = bj_allocate(count, sizeof *list);
    if (list)
        bj_answer_adopt(answer, (bj_array){name, .rank = 1, .shape = {count}, .entries = list});
    return list;
}

double *bj_answer_give_up(bj_answer *answer, const char *name)
{
    bj_array *array = (bj_array *)bj_answer_array(answer, name);
    if (!array)
        return NULL;
    double *entries = (double *)array->entries;
    array->entries = NULL;
    return entries;
}

void bj_answer_add_number(bj_answer *answer, bj_number number)
{
    assert(answer->number_count < BJ_MAX_FIELDS);
    answer->numbers[answer->number_count++] = number;
}

bj_status bj_answer_warn(bj_answer *answer, const char *format, ...)
{
    assert(answer->warning_count < BJ_MAX_WARNINGS);
    char *sentence = bj_allocate(BJ_WARNING_SIZE, 1);
    BJ_NEED(sentence);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sentence, BJ_WARNING_SIZE, format, arguments);
    va_end(arguments);
    answer->warnings[answer->warning_count++] = sentence;
    return BJ_OK;
}

const char *bj_answer_equation(const bj_answer *answer)
{
    return answer->equation;
}

const bj_array *bj_answer_array(const bj_answer *answer, const char *name)
{
    for (size_t k = 0; k < answer->array_count; k++)
        if (strcmp(answer->arrays[k].name, name) == 0)
            return &answer->arrays[k];
    return NULL;
}

const bj_number *bj_answer_number(const bj_answer *answer, const char *name)
{
    for (size_t k = 0; k < answer->number_count; k++)
        if (strcmp(answer->numbers[k].name, name) == 0)
            return &answer->numbers[k];
    return NULL;
}

const bj_array *bj_answer_array_at(const bj_answer *answer, size_t index)
{
    return index < answer->array_count ? &answer->arrays[index] : NULL;
}

const bj_number *bj_answer_number_at(const bj_answer *answer, size_t index)
{
    return index < answer->number_count ? &answer->numbers[index] : NULL;
}

const char *bj_answer_warning_at(const bj_answer *answer, size_t index)
{
    return index < answer->warning_count ? answer->warnings[index] : NULL;
}

const bj_stage_report *bj_answer_stage_at(const bj_answer *answer, size_t index)
{
    return index < answer->stage_count ? &answer->stages[index] : NULL;
}

const bj_cluster *bj_answer_cluster_at(const bj_answer *answer, size_t index)
{
    return index < answer->cluster_count ? &answer->clusters[index] : NULL;
}

const bj_member_error *bj_answer_error_at(const bj_answer *answer, size_t index)
{
    return index < answer->error_count ? &answer->errors[index] : NULL;
}

size_t bj_answer_first(const bj_answer *answer)
{
    return answer->first;
}

const bj_run *bj_answer_run(const bj_answer *answer)
{
    return &answer->run;
}

double bj_answer_seconds(const bj_answer *answer)
{
    return answer->seconds;
}
