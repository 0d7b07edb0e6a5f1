"""The paper's definitions on the API's own JSON, sharing nothing with the daemon."""

import numpy as np


def column_cyclic(m):
    return [[i, j] for j in range(2, m + 1) for i in range(1, j)]


def renamed(pairs, permutation):
    assert sorted(permutation) == list(range(1, len(permutation) + 1))
    return [sorted([permutation[i - 1], permutation[j - 1]]) for i, j in pairs]


def shifted(pairs, count):
    return pairs[count:] + pairs[:count]


def partners(pairs):
    """Two sequences are equivalent if these agree."""
    met = {}
    for i, j in pairs:
        met.setdefault(i, []).append(j)
        met.setdefault(j, []).append(i)
    return met


def is_column_wise(pairs, m):
    """Membership of bar-B_c, which for a cyclic ordering is B_c."""
    rest = list(pairs)
    for j in range(2, m + 1):
        column, rest = rest[: j - 1], rest[j - 1 :]
        if sorted(column) != [[i, j] for i in range(1, j)]:
            return False
        while j > 2 and rest and rest[0][1] <= j:
            rest.pop(0)
    return not rest


def follow(pairs, witness):
    """Checks each link of the witness's chain, and returns where it ends."""
    for link in witness["chain"]:
        if link["relation"] == "shift":
            assert link["pairs"] == shifted(pairs, link["shift"])
        else:
            assert link["relation"] == "equivalent" and partners(link["pairs"]) == partners(pairs)
        pairs = link["pairs"]
    assert witness["shifts"] == sum(link["relation"] == "shift" for link in witness["chain"])
    return pairs


def replay(analysis):
    witness = analysis["witness"]
    end = follow(renamed(analysis["pairs"], witness["permutation"]), witness)
    assert end == witness["serial"]
    assert is_column_wise(end[::-1] if witness["reversed"] else end, analysis["blocks"])


def disguised(rng, pairs):
    """A weak equivalent sequence, several shifts away."""
    for _ in range(4):
        pairs = shifted(pairs, int(rng.integers(len(pairs))))
        for k in rng.integers(1, len(pairs), 10 * len(pairs)):
            if set(pairs[k - 1]).isdisjoint(pairs[k]):
                pairs[k - 1], pairs[k] = pairs[k], pairs[k - 1]
    return pairs


def indices(partition, block):
    return list(range(sum(partition[: block - 1]), sum(partition[:block])))


def vec(partition, a):
    blocks = [
        a[np.ix_(indices(partition, i), indices(partition, j))]
        for i, j in column_cyclic(len(partition))
    ]
    return np.concatenate([block.ravel(order="F") for block in blocks])


def annihilated(partition, a, pair, u):
    """U'AU without its pivot submatrix."""
    pivot = np.ix_(*[indices(partition, pair[0]) + indices(partition, pair[1])] * 2)
    elementary = np.eye(len(a))
    elementary[pivot] = u
    result = elementary.T @ a @ elementary
    result[pivot] = 0
    return result
