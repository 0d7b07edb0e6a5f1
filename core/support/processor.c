#include "support/processor.h"

#include <blockjacobi/solve.h>

bj_instruction_set bj_widest_instruction_set(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? BJ_AVX512 : BJ_AVX2;
#endif
    return BJ_PLAIN_C;
}

bool bj_adds_beside_multiplying(void)
{
#ifdef __x86_64__
    return __builtin_cpu_is("amd");
#else
    return false;
#endif
}

const char *bj_instruction_set_name(bj_instruction_set set)
{
    if (set == BJ_WIDEST_AVAILABLE)
        set = bj_widest_instruction_set();
    return set == BJ_AVX512 ? "avx512" : set == BJ_AVX2 ? "avx2" : "plain";
}
