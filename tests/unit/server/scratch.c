#include "scratch.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <libpq-fe.h>

#include "api/payload.h"
#include "api/request.h"
#include "server/support/text.h"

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

job_record scratch_job(job_store *store, size_t n, size_t memory)
{
    api_upload upload = {.body = "[[1]]", .body_size = 5};
    api_request request;
    api_payload stored;
    api_error error;
    assert_true(api_request_parse(&upload, &(api_limits){.max_n = 1, .max_body = 9, .threads = 1},
                                  &request, &error));
    assert_true(api_request_store(&request, &stored, &error));
    job_record job = {.n = n, .memory = memory};
    job.payload = (job_payload){.text_size = stored.text.size, .data_size = stored.data_size};
    text_random_hex(job.id, sizeof job.id);
    store_payload_write(store, job.id, 0, stored.text.data, stored.data, &job.payload);
    api_payload_free(&stored);
    api_request_free(&request);
    return job;
}
