#include "server/store/postgres_link.h"

#include <endian.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/support/clock.h"

enum {
    OID_BYTEA = 17,
    OID_INT8 = 20,
    OID_TEXT = 25,
    BINARY = 1,
    MESSAGE_BYTES = 200, /* More than a statement takes beside its text and values. */
    SYNC_BYTES = 8000    /* libpq sends by itself once it holds 8192. */
};

PGconn *link_connection(const store_session *session)
{
    const postgres_link *link = session->connection;
    return link ? link->connection : NULL;
}

void link_disconnect(store_session *session)
{
    PQfinish(link_connection(session));
    free(session->connection);
    session->connection = NULL;
}

static void hang_up(store_session *session, const char *message)
{
    session_fail(session, STORE_UNAVAILABLE,
                 message ? message : PQerrorMessage(link_connection(session)));
    link_disconnect(session);
}

static bool wait_for(const PGconn *connection, short events, double deadline)
{
    struct pollfd socket = {.fd = PQsocket(connection), .events = events};
    return poll(&socket, 1, (int)ceil(1000 * fmax(0, deadline - clock_seconds()))) > 0;
}

static void ignore_notice(void *context, const char *message)
{
    (void)context;
    (void)message;
}

/* Between queries, the server speaks only to say goodbye. */
bool link_connect(store_session *session, const char *url)
{
    if (session->connection && !wait_for(link_connection(session), POLLIN, 0))
        return false;
    link_disconnect(session);

    /* The URL comes last, so it overrides the others. */
    const char *const keys[] = {
        "connect_timeout",      "keepalives_idle", "fallback_application_name",
        "target_session_attrs", "dbname",          NULL};
    const char *const values[] = {"3", "15", "jacobid", "read-write", url, NULL};
    postgres_link *link = session->connection = calloc(1, sizeof *link);
    if (!link) {
        hang_up(session, "out of memory");
        return false;
    }
    PGconn *connection = link->connection = PQconnectdbParams(keys, values, true);
    if (PQstatus(connection) != CONNECTION_OK || PQsetnonblocking(connection, true) != 0)
        hang_up(session, NULL);
    else
        PQsetNoticeProcessor(connection, ignore_notice, NULL);
    return !session->fault;
}

bool link_receive(store_session *session, double deadline)
{
    PGconn *connection = link_connection(session);
    int unsent = PQflush(connection);
    if (unsent >= 0 && !wait_for(connection, unsent ? POLLIN | POLLOUT : POLLIN, deadline))
        return false;
    if (unsent >= 0 && PQconsumeInput(connection))
        return true;
    hang_up(session, NULL);
    return false;
}

static store_status fault_of(const PGresult *result)
{
    /* Connections, deadlocks, resources, shutdowns, timeouts, a standby after a failover, and a
     * database that has come back without our tables. */
    static const char *const passing[] = {"08", "25", "40", "53", "55", "57", "42P01"};
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (!state)
        return STORE_UNAVAILABLE;
    if (strcmp(state, "53100") == 0)
        return STORE_DISK_FULL;
    if (strcmp(state, "XX001") == 0 || strcmp(state, "XX002") == 0)
        return STORE_CORRUPT;
    for (size_t k = 0; k < COUNT_OF(passing); k++)
        if (strncmp(state, passing[k], strlen(passing[k])) == 0)
            return STORE_UNAVAILABLE;
    return STORE_FAILED;
}

static PGresult *next_result(store_session *session, double deadline)
{
    while (session->connection && PQisBusy(link_connection(session)))
        if (!link_receive(session, deadline) && session->connection)
            hang_up(session, "the database does not answer");
    return session->connection ? PQgetResult(link_connection(session)) : NULL;
}

/* Makes `result` the `*last`, and fails the session if it is an error. */
static void take_result(store_session *session, PGresult *result, PGresult **last)
{
    PQclear(*last);
    *last = result;
    if (PQresultStatus(result) != PGRES_FATAL_ERROR)
        return;
    /* The primary message alone: the details can quote a user's row. */
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    session_fail(session, fault_of(result), message ? message : PQresultErrorMessage(result));
    if (session->fault == STORE_UNAVAILABLE || PQstatus(link_connection(session)) != CONNECTION_OK)
        link_disconnect(session);
}

static PGresult *unless_failed(const store_session *session, PGresult *result)
{
    if (!session->fault)
        return result;
    PQclear(result);
    return NULL;
}

PGresult *link_script(store_session *session, const char *script, double seconds)
{
    if (session->fault)
        return NULL;
    if (!PQsendQuery(link_connection(session), script))
        hang_up(session, NULL);
    double deadline = clock_seconds() + seconds;
    PGresult *last = NULL;
    for (PGresult *result; (result = next_result(session, deadline));)
        take_result(session, result, &last);
    return unless_failed(session, last);
}

static void send_sync(store_session *session)
{
    postgres_link *link = session->connection;
    if (!link || !link->unsynced_bytes)
        return;
    link->syncs++;
    link->unsynced_bytes = 0;
    if (!PQpipelineSync(link->connection))
        hang_up(session, NULL);
}

PGresult *link_await(store_session *session)
{
    PGresult *last = NULL;
    send_sync(session);
    for (postgres_link *link; (link = session->connection) && link->syncs;) {
        PGresult *result = next_result(session, clock_seconds() + LINK_ANSWER_SECONDS);
        if (result && PQresultStatus(result) == PGRES_PIPELINE_SYNC) {
            PQclear(result);
            link->syncs--;
        } else if (result) {
            take_result(session, result, &last);
        } else if (session->connection && PQstatus(link->connection) != CONNECTION_OK) {
            hang_up(session, NULL);
        }
    }
    if (session->connection && !PQexitPipelineMode(link_connection(session)))
        hang_up(session, NULL);
    return unless_failed(session, last);
}

/* Only after a sync does the server time a frozen replica out. So statements are held back until
 * one follows them, and it comes before libpq would send on its own. NULL on failure. */
static PGconn *make_room(store_session *session, size_t bytes)
{
    postgres_link *link = session->connection;
    if (link && link->unsynced_bytes + MESSAGE_BYTES + bytes > SYNC_BYTES)
        send_sync(session);
    if (!(link = session->connection))
        return NULL;
    link->unsynced_bytes += MESSAGE_BYTES + bytes;
    return PQenterPipelineMode(link->connection) ? link->connection : NULL;
}

static void name_statement(sql_id id, char name[static 12])
{
    snprintf(name, 12, "%d", (int)id);
}

void link_prepare(store_session *session)
{
    for (sql_id id = 0; id < SQL_COUNT && !session->fault; id++) {
        const char *text = sql_statements[id].postgres;
        char name[12];
        name_statement(id, name);
        if (text && !PQsendPrepare(make_room(session, strlen(text)), name, text, 0, NULL))
            hang_up(session, NULL);
    }
    PQclear(link_await(session));
    postgres_link *link = session->connection;
    if (link)
        link->prepared = !session->fault;
}

void link_send_text(store_session *session, const char *text)
{
    if (!PQsendQueryParams(make_room(session, strlen(text)), text, 0, NULL, NULL, NULL, NULL,
                           BINARY))
        hang_up(session, NULL);
}

void link_send(store_session *session, const sql_call *call)
{
    static const Oid oids[] = {
        [SQL_INTEGER] = OID_INT8, [SQL_TEXT] = OID_TEXT, [SQL_BYTES] = OID_BYTEA};
    const postgres_link *link = session->connection;
    bool prepared = link && link->prepared;
    const char *text = sql_statements[call->statement].postgres, *values[SQL_MAX_PARAMETERS];
    Oid types[SQL_MAX_PARAMETERS];
    int count = (int)call->parameter_count, sizes[SQL_MAX_PARAMETERS], formats[SQL_MAX_PARAMETERS];
    uint64_t integers[SQL_MAX_PARAMETERS];
    size_t bytes = prepared ? 0 : strlen(text);
    for (int k = 0; k < count; k++) {
        const sql_value *value = &call->parameters[k];
        bool integer = value->type == SQL_INTEGER;
        integers[k] = htobe64((uint64_t)value->integer);
        types[k] = oids[value->type];
        values[k] = integer ? (const char *)&integers[k] : value->data;
        sizes[k] = (int)(integer ? sizeof integers[k] : value->size);
        formats[k] = BINARY;
        bytes += (size_t)sizes[k];
    }
    char name[12];
    name_statement(call->statement, name);
    PGconn *connection = make_room(session, bytes);
    int sent =
        prepared
            ? PQsendQueryPrepared(connection, name, count, values, sizes, formats, BINARY)
            : PQsendQueryParams(connection, text, count, types, values, sizes, formats, BINARY);
    if (!sent)
        hang_up(session, NULL);
    else if (bytes > SYNC_BYTES - MESSAGE_BYTES)
        send_sync(session);
}

sql_value link_value(const PGresult *result, int row, int column)
{
    const char *bytes = PQgetisnull(result, row, column) ? NULL : PQgetvalue(result, row, column);
    if (!bytes || PQftype(result, column) != OID_INT8)
        return sql_bytes(bytes, (size_t)PQgetlength(result, row, column));
    uint64_t integer;
    memcpy(&integer, bytes, sizeof integer);
    return sql_integer((int64_t)be64toh(integer));
}
