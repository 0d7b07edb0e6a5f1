/* A few problems that between them are of every kind and reach every stage. */
#ifndef TESTS_CORE_TOUR_H
#define TESTS_CORE_TOUR_H

#include "answers.h"

/* `r` is what the task was posed with. */
typedef void visit(const posed *p, request r);

/* Poses each at this order, and prints its name. */
void take_tour(size_t n, visit *run);

#endif
