"""The short form of the fault trial. tests/faults/run is the full one."""
from kinds import KINDS
from trial import BASIC_FAULTS, trial


def test_every_job_ends_with_one_correct_result():
    figures = trial(seed=1, jobs=50, kinds=list(KINDS), names=BASIC_FAULTS, lease=2)
    assert figures["attempts worker_lost"] >= 2 and figures["attempts handed_back"] >= 1
    assert figures["streams resumed"] >= 1
