/* What must be settled for the whole process before it starts a thread. */
#ifndef JACOBID_SUPPORT_PROCESS_H
#define JACOBID_SUPPORT_PROCESS_H

/* With OMP_PROC_BIND, OpenMP binds the first thread to one core when it is loaded, and every later
 * thread would inherit that. This gives it back its cores. Call it before counting them. */
void process_unbind(void);

/* Executes the program again, in the same process, if OpenMP would bind its threads or let them
 * spin. OpenMP reads its settings only when it is loaded. */
void process_restart_for_openmp(char **argv);

/* Keeps glibc from holding on to freed memory, which the budget counts as free. */
void process_tune_allocator(void);

#endif
