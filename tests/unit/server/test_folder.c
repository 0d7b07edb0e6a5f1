/* The embedded store, on a file system that this program makes up. */
#include <linux/magic.h>
#include <sys/vfs.h>

#include "scratch.h"
#include "server/store/store.h"

static long kind;

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int fstatfs(int file, struct statfs *disk)
{
    (void)file;
    *disk = (struct statfs){.f_type = kind};
    return 0;
}

static void refuses_a_network_file_system(void **state)
{
    (void)state;
    const char *folder = scratch_create();
    kind = NFS_SUPER_MAGIC;
    assert_null(store_open_embedded(folder));
    kind = SMB2_SUPER_MAGIC;
    assert_null(store_open_embedded(folder));
    kind = EXT4_SUPER_MAGIC;
    job_store *store = store_open_embedded(folder);
    assert_non_null(store);
    store_close(store);
    scratch_remove();
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(refuses_a_network_file_system)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
