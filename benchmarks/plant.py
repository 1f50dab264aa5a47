"""A tank farm's time and memory: `python -m benchmarks.plant`. Exits 1 if either is over its limit.

The time is the CPU time to read and assess 100 tanks of ten ingredients, against ten such tanks. Each tank has a
blend of its own, so nothing is shared but the climate. The memory is the peak of a process that draws its PDF.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime
from multiprocessing import get_context
from statistics import median

from benchmarks.harness import demo_site
from benchmarks.pdf import peak_megabytes
from estimation.assessment import Assessment, assess
from estimation.inputs.validation import Data, read_inputs
from factors.shipped import shipped_library
from reporting.documents.record import record_of

FEW, MANY, ROUNDS = 10, 100, 7
MOST_TIME, MOST_MEGABYTES = 12, 500
SOLVENTS = (
    "acetone", "benzene", "cyclohexane", "ethanol", "ethyl-acetate", "methanol", "methyl-ethyl-ketone", "n-hexane",
    "toluene", "xylenes",
)  # fmt: skip


def tank_farm(tanks: int) -> Data:
    return {
        "format": 1,
        "facility": {"name": f"Farm of {tanks} tanks", "jurisdiction": "VIC"},
        "period": {"start": "2025-07-01", "end": "2026-06-30"},
        "energy": {"peak_fuel_rate": "<1 t/h", "electricity": "5000 MWh", "max_power": "2 MW"},
        "climate": {"station": "Sydney"},
        "materials": list(map(_blend, range(1, tanks + 1))),
        "sources": list(map(_tank, range(1, tanks + 1))),
    }


def _blend(number: int) -> Data:
    contents = [{"substance": code, "share": f"{5.5 + (number + n) % 10} %"} for n, code in enumerate(SOLVENTS)]
    return {"key": f"blend-{number}", "name": f"Blend {number}", "amount": f"{400 + number} t", "contents": contents}


def _tank(number: int) -> Data:
    size = {"diameter": f"{3 + number / 100:.2f} m", "height": f"{6 + number % 4} m", "working_volume": "38 kL"}
    tank = {"technique": "fixed-roof-tank", "material": f"blend-{number}", "shape": "vertical", "paint": "white"}
    estimate = tank | size | {"throughput": f"{500 + number} kL"}
    return {"key": f"tank-{number}", "name": f"Tank {number}", "estimates": [estimate]}


def assessed(data: Data) -> Assessment:
    return assess(read_inputs(data, shipped_library()), shipped_library())


def seconds(data: Data) -> float:
    start = time.process_time()
    assessed(data)
    return time.process_time() - start


def main() -> int:
    few, many = tank_farm(FEW), tank_farm(MANY)
    record = record_of(assessed(many), made_at=datetime.now(UTC)).canonical()
    with demo_site(), ProcessPoolExecutor(1, mp_context=get_context("spawn")) as apart:
        short, long = map(median, zip(*((seconds(few), seconds(many)) for _ in range(ROUNDS)), strict=True))
        peak = apart.submit(peak_megabytes, record).result()
    print(f"{MANY} tanks take {long:.2f} s, which is {long / short:.1f} times {FEW} tanks (limit {MOST_TIME}).")
    print(f"Their PDF peaks at {peak:.0f} MB (limit {MOST_MEGABYTES}).")
    return int(long / short > MOST_TIME or peak > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
