"""Give every reader spoilt input. Each case must end in a result or a named refusal, soon and in little memory."""

import argparse
import re
import resource
import sys
from collections.abc import Callable, Mapping
from random import Random

from benchmarks.harness import demo_site
from trials.fuzz import readers
from trials.fuzz.running import run

MOST_MEMORY = 1000  # MB.


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m trials.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help="only these, by the names that are printed")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=50, help="how many times each target's usual number of cases")
    parser.add_argument("--case", type=int, help="only the case of this number")
    options = parser.parse_args()

    print(f"{'Target':<18}{'Read':>8}{'Refused':>9}{'Failed':>8}{'Slowest':>10}")
    failed = _try(readers.TARGETS, options)
    if not options.targets or set(options.targets) - {target.__name__ for target in readers.TARGETS}:
        with demo_site():
            from trials.fuzz import uploads

            failed += _try(uploads.targets(), options)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    print(f"Seed {options.seed}: {failed} failed. Memory peaked at {memory} MB, of {MOST_MEMORY} allowed.")
    return int(bool(failed) or memory > MOST_MEMORY)


def _try(targets: Mapping[Callable[[Random], None], int], options: argparse.Namespace) -> int:
    failed = 0
    for target, cases in targets.items():
        if options.targets and target.__name__ not in options.targets:
            continue
        tally = run(target, range(cases * options.rounds) if options.case is None else [options.case], options.seed)
        counts = f"{tally.read:>8,}{tally.refused:>9,}{len(tally.failures):>8,}"
        print(f"{target.__name__:<18}{counts}{tally.slowest:>8.2f} s", flush=True)
        by_place = {tuple(re.findall(r"File .*", trace)[-3:]): (number, trace) for number, trace in tally.failures}
        for number, trace in by_place.values():
            print(f"\n{target.__name__} --seed {options.seed} --case {number}\n{trace}", file=sys.stderr)
        failed += len(tally.failures)
    return failed


if __name__ == "__main__":
    sys.exit(main())
