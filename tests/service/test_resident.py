"""--max-memory holds for the resident size, whichever threads have freed what."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import PATIENCE, Daemon, encode, new_session, until


@pytest.mark.parametrize("pairs, limit", [(150_000, 160 << 20), (60_000, 64 << 20)])
def test_long_explicit_strategies_stay_within_the_limit(pairs, limit):
    body = encode(matrix=[[2, 1], [1, 2]], block_size=1, strategy={"pairs": [[1, 2]] * pairs})
    with Daemon("--max-memory", limit, "--max-connections", 50, "--workers", 4) as daemon:

        def solve():
            response = new_session().post(f"{daemon.url}/v1/jobs?wait={PATIENCE}", body)
            assert response.status_code in (200, 503), response.text
            return response.ok

        with ThreadPoolExecutor(3) as pool:
            list(pool.map(until, 8 * [solve]))
        assert daemon.memory("VmHWM") <= limit
