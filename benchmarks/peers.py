"""How many published sites lack a substance that their class usually reports: `python -m benchmarks.peers FILE`.

FILE is a published file of emissions. Each site in a class of six or more is held against the others, as a submission
would be. Exits 1 if 5% or more are flagged.
"""

import sys
from collections import defaultdict

from benchmarks.harness import demo_site

MOST_FLAGGED = 0.05


def main(path: str) -> int:
    from django.core.management import call_command

    from reporting.inventory.models import Emission, Load
    from reporting.inventory.peers import ENOUGH_PEERS, usual_substances

    for load in Load.objects.all():
        load.remove()
    call_command("load_inventory", path)
    classes: dict[str, dict[tuple[str, str], set[str]]] = defaultdict(lambda: defaultdict(set))
    columns = "listing__anzsic", "listing__number", "listing__name", "substance"
    for anzsic, number, name, code in Emission.objects.values_list(*columns):
        classes[anzsic][number, name].add(code)
    large = {anzsic: sites for anzsic, sites in classes.items() if len(sites) > ENOUGH_PEERS}
    flags = [
        not own.issuperset(usual_substances(anzsic, leaving_out=name))
        for anzsic, sites in large.items()
        for (_, name), own in sites.items()
    ]
    share = sum(flags) / len(flags)
    print(f"{sum(flags)} of {len(flags)} sites in {len(large)} classes are flagged: {share:.1%}.")
    return int(share >= MOST_FLAGGED)


if __name__ == "__main__":
    with demo_site():
        sys.exit(main(sys.argv[1]))
