#include "scratch.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <libpq-fe.h>

static char folder[64];

const char *scratch_create(void)
{
    snprintf(folder, sizeof folder, "%s/jacobid-test-XXXXXX", P_tmpdir);
    assert_non_null(mkdtemp(folder));
    return folder;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

void scratch_remove(void)
{
    assert_int_equal(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

void scratch_write(const char *path, const char *text)
{
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%s/%s", folder, path);
    for (char *slash = whole + strlen(folder); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(whole, 0700);
    }
    FILE *file = fopen(whole, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

const char *scratch_database(void)
{
    const char *url = getenv("JACOBID_TEST_DATABASE");
    if (url) {
        PGconn *connection = PQconnectdb(url);
        PQclear(PQexec(connection, "SET client_min_messages = error; DROP SCHEMA public CASCADE;"
                                   "CREATE SCHEMA public"));
        PQfinish(connection);
    }
    return url;
}
