#include "api/strategies/query.h"
#include "api/strategies/routes.h"
#include "api/strategies/values.h"

static json_t *limits_json(void)
{
    return json_pack("{sI si si si si si si}", "body_bytes", (json_int_t)API_STRATEGIES_MAX_BODY,
                     "blocks", API_QUERY_MAX_BLOCKS, "pairs", API_QUERY_MAX_PAIRS, "mean_visits",
                     API_QUERY_MAX_MEAN_VISITS, "operator_order", API_OPERATOR_MAX_ORDER,
                     "operator_steps", API_OPERATOR_MAX_STEPS, "operator_entries",
                     API_OPERATOR_MAX_ENTRIES);
}

json_t *api_strategies_list(api_error *error)
{
    json_t *list = json_array();
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++)
        list = api_push(list, json_pack("{ss ss sb}", "name", bj_strategy_name_text(name),
                                        "description", bj_strategy_description(name), "seeded",
                                        bj_strategy_is_seeded(name)));
    return api_or_out_of_memory(json_pack("{so ss so}", "strategies", list, "default",
                                          bj_strategy_name_text(BJ_STRATEGY_DEFAULT), "limits",
                                          limits_json()),
                                error);
}
