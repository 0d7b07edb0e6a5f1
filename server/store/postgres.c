/* The shared back end. PostgreSQL does all the coordinating: row locks decide claims, its clock
 * decides leases, and NOTIFY tells other replicas to look sooner than they would have. */
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/postgres_chunks.h"
#include "server/store/postgres_link.h"
#include "server/store/schema.h"
#include "server/support/clock.h"
#include "server/support/log.h"

/* After a failed connection, others fail at once for so long, and do not each wait to time out. */
static const double RECONNECT_SECONDS = 0.25;
/* A migration indexes every job. */
static const double MIGRATION_SECONDS = 600;

typedef struct postgres_state {
    const char *url;
    bool pooled; /* By the operator's word. */
    char pooled_begin[512], direct_settings[512];
    atomic_int writer_process; /* On the server. Its news is our own. */
    _Atomic double reconnect_at;
    store_session listener;
} postgres_state;

/* Hanging up does not end a query, so the server gives up a little before we do. */
#define STATEMENT_MS "9000"
/* A database that was told to commit lazily is overruled. */
#define BEGIN(settings)                                                                            \
    "BEGIN ISOLATION LEVEL READ COMMITTED;" settings                                               \
    "SELECT set_config('synchronous_commit', 'on', true) "                                         \
    "WHERE current_setting('synchronous_commit') = 'off';"                                         \
    "SELECT " POSTGRES_NOW
#define TIMEOUTS(set)                                                                              \
    set " idle_in_transaction_session_timeout = %.0f;" set " tcp_user_timeout = %.0f;" set         \
        " statement_timeout = " STATEMENT_MS ";"
/* A prepared statement keeps the plan that it got while the tables were still empty. */
#define PLANNING                                                                                   \
    "SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off;"                          \
    "SET enable_bitmapscan = off; SET jit = off;"

static int64_t first_number(PGresult *result)
{
    int64_t number = PQntuples(result) > 0 ? strtoll(PQgetvalue(result, 0, 0), NULL, 10) : 0;
    PQclear(result);
    return number;
}

static int64_t script_number(store_session *session, const char *script)
{
    return first_number(link_script(session, script, LINK_ANSWER_SECONDS));
}

static bool is_direct(const store_session *session)
{
    const postgres_link *link = session->connection;
    return link && link->prepared;
}

static int64_t begin(store_session *session)
{
    postgres_state *state = session->store->state;
    if (session == &session->store->writer)
        state->writer_process = PQbackendPID(link_connection(session));
    return script_number(session, is_direct(session) ? BEGIN("") : state->pooled_begin);
}

static int64_t read_format(store_session *session)
{
    if (!script_number(session, "SELECT count(*) FROM pg_class WHERE relname = 'jacobid_format' "
                                "AND pg_table_is_visible(oid)"))
        return 0;
    return script_number(session, "SELECT version FROM jacobid_format");
}

/* Each new connection looks, as the database may be another than before. The lock makes replicas
 * that start together take turns, and the later ones find the work done. It is one transaction, so
 * a kill leaves the old format or the new. */
static void migrate(store_session *session)
{
    begin(session);
    script_number(session, "SELECT pg_advisory_xact_lock(1784767343, 1)");
    int64_t format = read_format(session);
    session_check_format(session, format);
    /* Everyone queues behind a migration that waits for a table, so it rather tries again. */
    if (format < STORE_FORMAT)
        script_number(session, "SET LOCAL lock_timeout = 1000; SET LOCAL statement_timeout = 0");
    for (int64_t step = format; step < STORE_FORMAT && !session->fault; step++)
        PQclear(link_script(session, schema_steps[step].postgres, MIGRATION_SECONDS));
    sql_command(session, SQL_COMMIT);
    if (!session->fault && format > 0 && format < STORE_FORMAT)
        log_info("migrated the store from=%d to=%d", (int)format, STORE_FORMAT);
}

/* A pooler hands each transaction to another server process, so nothing may outlive one. It gives
 * itself away by greeting us with a process id of its own making. */
static void settle_in(store_session *session)
{
    const postgres_state *state = session->store->state;
    int64_t process = script_number(session, "SELECT pg_backend_pid()");
    if (session->fault || state->pooled || process != PQbackendPID(link_connection(session)))
        return;
    script_number(session, state->direct_settings);
    link_prepare(session);
}

static void connect_session(store_session *session)
{
    postgres_state *state = session->store->state;
    if (!session->connection && clock_seconds() < state->reconnect_at) {
        session->fault = STORE_UNAVAILABLE;
        return;
    }
    if (link_connect(session, state->url)) {
        migrate(session);
        settle_in(session);
    }
    if (session->fault) {
        link_disconnect(session);
        state->reconnect_at = clock_seconds() + RECONNECT_SECONDS;
    }
}

static size_t run(store_session *session, const sql_call *call)
{
    if (!sql_statements[call->statement].postgres)
        return 0;
    /* Sent together, the two are one transaction. */
    if (!is_direct(session) && PQtransactionStatus(link_connection(session)) == PQTRANS_IDLE)
        link_send_text(session, "SELECT set_config('statement_timeout', '" STATEMENT_MS "', true)");
    link_send(session, call);
    PGresult *result = call->deferred ? NULL : link_await(session);
    if (!result)
        return 0;
    for (int row = 0; call->visit && row < PQntuples(result); row++) {
        sql_value columns[COLUMN_COUNT];
        for (int k = 0; k < PQnfields(result); k++)
            columns[k] = link_value(result, row, k);
        call->visit(call->context, columns);
    }
    size_t rows = strtoull(PQcmdTuples(result), NULL, 10);
    PQclear(result);
    return rows;
}

static void pass_on(const char *notice, store_news_visitor *visit, void *context)
{
    for (; strnlen(notice, JOB_ID_SIZE) == JOB_ID_SIZE; notice += JOB_ID_SIZE) {
        char id[JOB_ID_SIZE];
        text_copy(id, sizeof id, notice + 1);
        if (text_is_hex(id, JOB_ID_SIZE - 1))
            visit(context, id, (store_news)notice[0]);
    }
}

static void listen_for_news(job_store *store, double seconds, store_news_visitor *visit,
                            void *context)
{
    postgres_state *state = store->state;
    store_session *listener = &state->listener;
    if (!listener->connection && !state->pooled) {
        listener->fault = STORE_OK;
        connect_session(listener);
        if (is_direct(listener))
            script_number(listener, "LISTEN jacobid");
        else if (!listener->fault)
            log_info("the database is behind a pooler, so news comes by polling");
    }
    if (is_direct(listener) && !listener->fault)
        link_receive(listener, clock_seconds() + seconds);
    if (listener->fault)
        link_disconnect(listener);
    if (!is_direct(listener)) {
        clock_sleep(seconds);
        return;
    }
    for (PGnotify *note; (note = PQnotifies(link_connection(listener))); PQfreemem(note))
        if (note->be_pid != state->writer_process)
            pass_on(note->extra, visit, context);
}

static void close_store(job_store *store)
{
    postgres_state *state = store->state;
    link_disconnect(&state->listener);
    free(state);
}

static const store_backend postgres_backend = {
    .shared = true,
    .connect = connect_session,
    .disconnect = link_disconnect,
    .begin = begin,
    .run = run,
    .write_blob = chunks_write_blob,
    .read_blob = chunks_read_blob,
    .remove_blob = chunks_remove_blob,
    .sweep_blobs = chunks_sweep_blobs,
    .listen = listen_for_news,
    .close = close_store,
};

/* libpq's own complaint is not shown, as it can quote the password. */
static bool is_valid_url(const char *url)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    bool valid = options != NULL;
    PQconninfoFree(options);
    if (!valid)
        log_error("--database must be a URL such as postgresql://user:password@host:5432/name");
    return valid;
}

job_store *store_open_shared(const char *url, double lease_seconds, bool pooled)
{
    postgres_state *state = is_valid_url(url) ? calloc(1, sizeof *state) : NULL;
    job_store *store = state ? store_create(&postgres_backend, state) : NULL;
    if (!store) {
        free(state);
        return NULL;
    }
    state->url = url;
    state->pooled = pooled;
    state->listener.store = store;
    /* A replica that freezes in a transaction loses its locks about as soon as its leases, whether
     * it stops writing or stops reading. */
    double patience_ms = 1000 * fmin(lease_seconds / 2 + 0.25, 5);
    snprintf(state->pooled_begin, sizeof state->pooled_begin, BEGIN(TIMEOUTS("SET LOCAL")),
             patience_ms, 2 * patience_ms);
    snprintf(state->direct_settings, sizeof state->direct_settings, TIMEOUTS("SET") PLANNING,
             patience_ms, 2 * patience_ms);

    store_status status = session_return(session_take(store), STORE_OK);
    if (status == STORE_FAILED) {
        store_close(store);
        return NULL;
    }
    if (status != STORE_OK)
        log_warning("the database cannot be reached; not ready until it can");
    return store;
}
