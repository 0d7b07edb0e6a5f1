#include <blockjacobi/classes.h>

#include "api/strategies/strategy.h"
#include "api/strategies/values.h"

static json_t *what_ran(const bj_strategy *requested, bj_strategy_name name)
{
    bj_strategy ran = *requested;
    ran.name = name;
    ran.pair_count = 0;
    json_t *object = api_strategy_json(&ran);
    json_object_del(object, "pairs");
    return api_merge(object, json_pack("{ss}", "name", bj_strategy_name_text(name)));
}

static json_t *warning_for(bj_class which, size_t blocks)
{
    return json_sprintf("Convergence is not proven for this pivot strategy on %zu blocks: %s. That "
                        "does not mean that it diverges; see 'converged'.",
                        blocks,
                        which == BJ_CLASS_NONE ? "it is not a generalized serial strategy"
                                               : "its class is unknown");
}

json_t *api_strategy_result_json(const bj_strategy *requested, const bj_result *result,
                                 json_t *warnings)
{
    const bj_sequence *sequence = &result->sequence;
    bj_classification found;
    if (bj_classify(sequence, &found, NULL, NULL) == BJ_OUT_OF_MEMORY)
        return NULL;
    if (!bj_class_is_proven(found.narrowest) &&
        json_array_append_new(warnings, warning_for(found.narrowest, sequence->blocks)) != 0)
        return NULL;
    return api_merge(what_ran(requested, result->strategy),
                     api_class_json(sequence, found.narrowest));
}
