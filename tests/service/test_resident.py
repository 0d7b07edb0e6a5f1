"""--max-memory holds for the resident size, whichever threads have freed what."""
from concurrent.futures import ThreadPoolExecutor

from harness import PATIENCE, Daemon, encode, new_session, until

LIMIT = 160 << 20


def test_long_explicit_strategies_leave_nothing_behind():
    body = encode(matrix=[[2, 1], [1, 2]], block_size=1, strategy={"pairs": [[1, 2]] * 150_000})
    with Daemon("--max-memory", LIMIT, "--max-connections", 50, "--workers", 4) as daemon:
        idle = daemon.memory()

        def solve():
            response = new_session().post(f"{daemon.url}/v1/jobs?wait={PATIENCE}", body)
            assert response.status_code in (200, 503), response.text
            return response.ok

        with ThreadPoolExecutor(3) as pool:
            list(pool.map(until, 8 * [solve]))
        until(lambda: daemon.metric("memory_reserved_bytes") == 0)
        assert daemon.memory("VmHWM") <= LIMIT
        assert daemon.memory() - idle < 32 << 20
