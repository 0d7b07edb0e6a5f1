#include "server/store/postgres_link.h"

#include <endian.h>
#include <math.h>
#include <poll.h>
#include <string.h>

#include "server/support/clock.h"

enum {
    OID_BYTEA = 17,
    OID_INT8 = 20,
    OID_TEXT = 25,
    BINARY = 1
};

void link_disconnect(store_session *session)
{
    PQfinish(session->connection);
    session->connection = NULL;
    session->unanswered = 0;
}

static void hang_up(store_session *session, const char *message)
{
    session_fail(session, STORE_UNAVAILABLE,
                 message ? message : PQerrorMessage(session->connection));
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
    if (session->connection && !wait_for(session->connection, POLLIN, 0))
        return false;
    link_disconnect(session);

    /* The URL comes last, so it overrides the others. */
    const char *const keys[] = {
        "connect_timeout",      "keepalives_idle", "fallback_application_name",
        "target_session_attrs", "dbname",          NULL};
    const char *const values[] = {"3", "15", "jacobid", "read-write", url, NULL};
    PGconn *connection = session->connection = PQconnectdbParams(keys, values, true);
    if (PQstatus(connection) != CONNECTION_OK || PQsetnonblocking(connection, true) != 0)
        hang_up(session, NULL);
    else
        PQsetNoticeProcessor(connection, ignore_notice, NULL);
    return !session->fault;
}

bool link_receive(store_session *session, double deadline)
{
    int unsent = PQflush(session->connection);
    if (unsent >= 0 && !wait_for(session->connection, unsent ? POLLIN | POLLOUT : POLLIN, deadline))
        return false;
    if (unsent >= 0 && PQconsumeInput(session->connection))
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
    for (size_t k = 0; k < COUNT_OF(passing); k++)
        if (strncmp(state, passing[k], strlen(passing[k])) == 0)
            return STORE_UNAVAILABLE;
    return STORE_FAILED;
}

static PGresult *next_result(store_session *session, double deadline)
{
    while (session->connection && PQisBusy(session->connection))
        if (!link_receive(session, deadline) && session->connection)
            hang_up(session, "the database does not answer");
    return session->connection ? PQgetResult(session->connection) : NULL;
}

/* The last result of one statement or script. */
static PGresult *collect(store_session *session, double seconds)
{
    double deadline = clock_seconds() + seconds;
    PGresult *last = NULL;
    for (PGresult *result; (result = next_result(session, deadline)); last = result) {
        PQclear(last);
        if (PQresultStatus(result) != PGRES_FATAL_ERROR)
            continue;
        /* The primary message alone: the details can quote a user's row. */
        const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
        session_fail(session, fault_of(result), message ? message : PQresultErrorMessage(result));
    }
    if (session->fault == STORE_UNAVAILABLE)
        link_disconnect(session);
    if (!session->fault)
        return last;
    PQclear(last);
    return NULL;
}

PGresult *link_script(store_session *session, const char *script, double seconds)
{
    if (!session->fault && !PQsendQuery(session->connection, script))
        hang_up(session, NULL);
    return session->fault ? NULL : collect(session, seconds);
}

PGresult *link_await(store_session *session)
{
    PGresult *last = NULL;
    while (session->unanswered) {
        session->unanswered--;
        PQclear(last);
        last = collect(session, LINK_ANSWER_SECONDS);
        PQclear(next_result(session, clock_seconds() + LINK_ANSWER_SECONDS)); /* Its sync. */
    }
    if (session->connection && !PQexitPipelineMode(session->connection))
        hang_up(session, NULL);
    return last;
}

/* Statements are not prepared by name, since a pooler would not keep them. Each is followed by a
 * sync, since only after one does the server time a frozen replica out. */
void link_send(store_session *session, const char *text, const sql_value *parameters, size_t count)
{
    static const Oid oids[] = {
        [SQL_INTEGER] = OID_INT8, [SQL_TEXT] = OID_TEXT, [SQL_BYTES] = OID_BYTEA};
    Oid types[SQL_MAX_PARAMETERS];
    const char *values[SQL_MAX_PARAMETERS];
    int sizes[SQL_MAX_PARAMETERS], formats[SQL_MAX_PARAMETERS];
    uint64_t integers[SQL_MAX_PARAMETERS];
    for (size_t k = 0; k < count; k++) {
        bool integer = parameters[k].type == SQL_INTEGER;
        integers[k] = htobe64((uint64_t)parameters[k].integer);
        types[k] = oids[parameters[k].type];
        values[k] = integer ? (const char *)&integers[k] : parameters[k].data;
        sizes[k] = (int)(integer ? sizeof integers[k] : parameters[k].size);
        formats[k] = BINARY;
    }
    PGconn *connection = session->connection;
    if (PQenterPipelineMode(connection) &&
        PQsendQueryParams(connection, text, (int)count, types, values, sizes, formats, BINARY) &&
        PQpipelineSync(connection))
        session->unanswered++;
    else
        hang_up(session, NULL);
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
