from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


def test_the_wheel_holds_every_template_and_static_file_inside_a_package():
    held = {file.distribution_path for file in WheelBuilder(str(ROOT)).recurse_included_files()}
    assert {path.partition("/")[0] for path in held} == {"config", "estimation", "factors", "reporting"}
    assets = [path for folder in ("templates", "static") for path in (ROOT / folder).rglob("*.*")]
    assert {f"reporting/{path.relative_to(ROOT)}" for path in assets} <= held
    assert {"reporting/templates/base.html", "estimation/core/units.txt", "factors/data/substances.csv"} <= held
