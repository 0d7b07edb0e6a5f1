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

/* For complex matrices we rely on Begović Kovač and Hari (arXiv:2401.00533), and on them only for
 * the cyclic generalized serial strategies. */
static bool suits_the_field(const bj_sequence *sequence, bool is_complex)
{
    return !is_complex || bj_sequence_is_cyclic(sequence);
}

/* NULL if the theory covers the run. One step finishes two blocks, whatever its cosines. */
static const char *why_unproven(bj_class which, const bj_run *run, bool is_complex)
{
    if (which == BJ_CLASS_NONE)
        return "the pivot strategy is not a generalized serial one";
    if (which == BJ_CLASS_UNKNOWN)
        return "the class of the pivot strategy is unknown";
    if (!suits_the_field(&run->sequence, is_complex))
        return "the pivot strategy is quasi-cyclic, and that proof is for real matrices";
    if (run->pivot_order == BJ_SORTED && run->sequence.blocks > 2)
        return "the pivot order 'sorted' does not bound the cosines, as 'ubc' does";
    return NULL;
}

static json_t *warning_json(const char *reason, size_t blocks)
{
    return json_sprintf("Convergence is not proven on these %zu blocks: %s. That does not mean "
                        "that the method diverges; see 'converged'.",
                        blocks, reason);
}

json_t *api_strategy_result_json(const bj_strategy *requested, const bj_run *run, bool is_complex,
                                 json_t *warnings)
{
    const bj_sequence *sequence = &run->sequence;
    bj_classification found;
    if (bj_classify(sequence, &found, NULL, NULL) == BJ_OUT_OF_MEMORY)
        return NULL;
    const char *reason = why_unproven(found.narrowest, run, is_complex);
    if (reason && json_array_append_new(warnings, warning_json(reason, sequence->blocks)) != 0)
        return NULL;
    json_t *verdict = api_class_json(sequence, found.narrowest);
    if (!suits_the_field(sequence, is_complex))
        verdict = api_merge(verdict, json_pack("{sb}", "convergence_proven", false));
    return api_merge(what_ran(requested, run->strategy), verdict);
}
