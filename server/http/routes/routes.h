/* The first step of each route. */
#ifndef JACOBID_HTTP_ROUTES_ROUTES_H
#define JACOBID_HTTP_ROUTES_ROUTES_H

#include "server/http/exchange.h"

exchange_step route_submit, route_list, route_job, route_document, route_events;
exchange_step route_cancel, route_delete;
exchange_step route_strategies, route_analyze, route_compare, route_operator;
exchange_step route_health, route_readiness, route_metrics, route_asset;

#endif
