/* Prints the tables that are named, or all of them. With `--analyze BODY` it prints that route's
 * answer instead, from which the manual's pictures are drawn. */
#include <stdio.h>
#include <string.h>

#include <omp.h>

#include "api/strategies/routes.h"
#include "bench.h"

static const struct {
    const char *name;
    void (*print)(void);
} tables[] = {{"classify", print_classify},
              {"routes", print_routes},
              {"sweeps", print_sweeps},
              {"parallelism", print_parallelism},
              {"census", print_census}};

static void print_table(const char *name)
{
    size_t k = 0;
    while (strcmp(name, tables[k].name) != 0)
        if (++k == COUNT(tables))
            give_up("the tables are classify, routes, sweeps, parallelism and census");
    tables[k].print();
    putchar('\n');
}

static int print_analysis(const char *body)
{
    api_error error;
    json_t *answer = api_strategies_analyze(body, strlen(body), &error);
    if (!answer)
        give_up(error.detail);
    int failed = json_dumpf(answer, stdout, JSON_COMPACT);
    json_decref(answer);
    return failed != 0;
}

int main(int argc, char **argv)
{
    omp_set_num_threads(1); /* For OpenBLAS. Each solve names its own number. */
    if (argc == 3 && strcmp(argv[1], "--analyze") == 0)
        return print_analysis(argv[2]);
    for (int k = 1; k < argc; k++)
        print_table(argv[k]);
    for (size_t k = 0; argc == 1 && k < COUNT(tables); k++)
        print_table(tables[k].name);
    return 0;
}
