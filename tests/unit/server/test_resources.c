/* How much the daemon may use, and how it shares that out. */
#include <math.h>
#include <string.h>

#include "scratch.h"
#include "server/config/host.h"
#include "server/config/settings.h"
#include "server/support/budget.h"
#include "server/support/clock.h"
#include "server/support/cores.h"
#include "server/support/text.h"

static void the_tightest_cgroup_counts(void **state)
{
    (void)state;
    const char *mount = scratch_create();
    scratch_write("pod/cpu.max", "250000 100000\n");
    scratch_write("pod/memory.max", "max\n");
    scratch_write("pod/box/cpu.max", "max 100000\n");
    scratch_write("pod/box/memory.max", "536870912\n");
    assert_true(cgroup_cores(mount, "/pod/box") == 2.5);
    assert_true(cgroup_memory(mount, "/pod/box") == 0x1p29);
    assert_true(isinf(cgroup_memory(mount, "/pod")));

    scratch_write("cpu/cpu.cfs_quota_us", "-1\n");
    scratch_write("cpu/old/cpu.cfs_quota_us", "50000\n");
    scratch_write("cpu/old/cpu.cfs_period_us", "100000\n");
    scratch_write("memory/old/memory.limit_in_bytes", "1024\n");
    assert_true(cgroup_cores(mount, "/old") == 0.5);
    assert_true(cgroup_memory(mount, "/old") == 1024);
    assert_true(isinf(cgroup_cores(mount, "")));
    scratch_remove();
}

static void sizes_take_units(void **state)
{
    (void)state;
    const struct {
        const char *text;
        size_t bytes; /* 0 if it is refused. */
    } cases[] = {{"4096", 4096},     {"64k", 65536},     {"1.5G", 3 << 29}, {"2Mi", 2 << 20},
                 {"1 GiB", 1 << 30}, {"512MB", 1 << 29}, {"-1", 0},         {"1X", 0},
                 {"G", 0},           {"9T", 0}};
    const setting *max_body = settings;
    while (strcmp(max_body->name, "max-body") != 0)
        max_body++;
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        server_config config = {0};
        assert_int_equal(setting_assign(max_body, cases[k].text, &config), cases[k].bytes > 0);
        assert_int_equal(config.max_body, cases[k].bytes);
    }
}

static size_t solver_may_keep;

void __wrap_bj_keep_memory(size_t bytes); // NOLINT(bugprone-reserved-identifier)
void __wrap_bj_keep_memory(size_t bytes)  // NOLINT(bugprone-reserved-identifier)
{
    solver_may_keep = bytes;
}

static void the_solver_keeps_only_unused_memory_and_not_for_long(void **state)
{
    (void)state;
    memory_budget budget;
    size_t first = 0, second = 0;
    budget_init(&budget, 1 << 30, 0);
    assert_true(budget_reserve(&budget, &first, 100 << 20));
    assert_int_equal(solver_may_keep, 64 << 20);
    assert_true(budget_reserve(&budget, &second, budget_unused(&budget) - 1000));
    assert_int_equal(solver_may_keep, 500);
    budget_shrink(&budget, &second, 0);
    budget_tick(&budget, budget.keep_until - 1);
    assert_int_equal(solver_may_keep, 64 << 20);
    budget_tick(&budget, budget.keep_until);
    assert_int_equal(solver_may_keep, 0);
}

static void a_spent_budget_still_serves_small_holders(void **state)
{
    (void)state;
    memory_budget budget;
    size_t large = 0, medium = 0, small = 0;
    budget_init(&budget, 1 << 30, 0);
    assert_false(budget_reserve(&budget, &large, SIZE_MAX));
    assert_true(budget_reserve(&budget, &large, budget.capacity));
    assert_false(budget_reserve(&budget, &medium, 1 << 20));
    assert_true(budget_reserve(&budget, &small, 1 << 10));
    budget_shrink(&budget, &large, 5);
    assert_true(budget_reserve(&budget, &medium, 1 << 20));
    assert_int_equal(budget.used, 5 + (1 << 20) + (1 << 10));
    assert_int_equal(budget.peak, budget.capacity + (1 << 10));
}

static void *take_four(void *cores)
{
    return cores_take(cores, 4, INFINITY, NULL) ? cores : NULL;
}

static void nobody_passes_a_job_that_waits_for_cores(void **state)
{
    (void)state;
    core_budget cores;
    cores_init(&cores, 4);
    assert_int_equal(cores_take_idle(&cores, 3), 3);
    atomic_bool give_up = true;
    assert_false(cores_take(&cores, 2, INFINITY, &give_up));

    pthread_t thread;
    pthread_create(&thread, NULL, take_four, &cores);
    while (!cores_wanted(&cores))
        clock_sleep(0.001);
    assert_int_equal(cores_take_idle(&cores, 1), 0);
    assert_false(cores_take(&cores, 1, clock_seconds() + 0.01, NULL));
    cores_give(&cores, 3);
    void *served = NULL;
    pthread_join(thread, &served);
    assert_true(served && cores.free == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_cgroup_counts),
        cmocka_unit_test(sizes_take_units),
        cmocka_unit_test(the_solver_keeps_only_unused_memory_and_not_for_long),
        cmocka_unit_test(a_spent_budget_still_serves_small_holders),
        cmocka_unit_test(nobody_passes_a_job_that_waits_for_cores),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
