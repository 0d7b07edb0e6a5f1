/* Questions about pivot strategies. They are computed like a job, on a core of the budget, but are
 * answered directly and not stored. */
#include "api/strategies/routes.h"
#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/http/routes/routes.h"

static const double PATIENCE_SECONDS = 20;

enum {
    MAX_BACKLOG = 64
};

typedef json_t *strategy_question(const char *body, size_t size, api_error *error);

static void send_answer(http_exchange *exchange, json_t *answer, const api_error *error)
{
    if (!answer) {
        reply_error(exchange, error);
        return;
    }
    api_buffer_json(&exchange->response.body, answer);
    api_buffer_text(&exchange->response.body, "\n");
    json_decref(answer);
    reply_send(exchange, 200, JSON_TYPE);
}

static bool refuse_as_busy(api_error *error)
{
    return api_refuse(error, 429, "analysis_busy",
                      "Too many questions about strategies are waiting. Try again shortly.");
}

static void ask(http_exchange *exchange, strategy_question *question)
{
    const api_buffer *body = &exchange->request.body;
    core_budget *cores = &exchange->service->cores;
    api_error error;
    json_t *answer = NULL;
    if (exchange_reserve(exchange, api_strategies_memory(body->size), &error) &&
        (cores_take(cores, 1, exchange->request.began + PATIENCE_SECONDS,
                    &exchange->server->halted) ||
         refuse_as_busy(&error))) {
        answer = question(body->data ? body->data : "", body->size, &error);
        cores_give(cores, 1);
    }
    send_answer(exchange, answer, &error);
}

static void analyze(http_exchange *exchange)
{
    ask(exchange, api_strategies_analyze);
}

static void compare(http_exchange *exchange)
{
    ask(exchange, api_strategies_compare);
}

static void form_operator(http_exchange *exchange)
{
    ask(exchange, api_strategies_operator);
}

static void line_up(http_exchange *exchange, exchange_step *step)
{
    api_error error;
    if (query_is_spent(exchange, &error) &&
        (lane_backlog(exchange->server->lanes[LANE_ANALYSIS],
                      exchange_party(exchange, LANE_ANALYSIS)) < MAX_BACKLOG ||
         refuse_as_busy(&error)))
        exchange_continue(exchange, LANE_ANALYSIS, step);
    else
        reply_error(exchange, &error);
}

void route_analyze(http_exchange *exchange)
{
    line_up(exchange, analyze);
}

void route_compare(http_exchange *exchange)
{
    line_up(exchange, compare);
}

void route_operator(http_exchange *exchange)
{
    line_up(exchange, form_operator);
}

void route_strategies(http_exchange *exchange)
{
    api_error error;
    json_t *list = query_is_spent(exchange, &error) ? api_strategies_list(&error) : NULL;
    send_answer(exchange, list, &error);
}
