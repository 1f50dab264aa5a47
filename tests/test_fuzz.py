"""A few of the cases of `python -m trials.fuzz`."""

import pytest

from trials.fuzz import readers, uploads
from trials.fuzz.running import run


def failures(tallies):
    return "\n".join(f"Case {number}:\n{trace}" for tally in tallies for number, trace in tally.failures)


@pytest.mark.parametrize("target", [target for target in readers.TARGETS if target is not readers.vast_report])
def test_a_reader_gives_a_result_or_a_named_refusal(target):
    tally = run(target, range(readers.TARGETS[target]))
    assert not failures([tally])
    assert tally.read


def test_so_does_each_page_that_takes_a_file(edition):
    tallies = [run(target, range(1)) for target in uploads.targets()]
    assert not failures(tallies)
    assert any(tally.read for tally in tallies)
