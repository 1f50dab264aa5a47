"""What a source may emit, and the grid that shows it."""

from estimation.results.grid import CellState, grid_of, stored_grid
from estimation.results.outcome import outcome_of
from tests.estimation.reports import OVER_2A, assessed, faults, found, fuel, lost, material, source

MATERIALS = [material("toluene", "50 t"), material("zinc", "20 t", element_share="80 %")]
BOTH = ["toluene", "zinc"]
FORKLIFT = source(key="forklift", kind="vehicle", materials=BOTH, fuels=[fuel("lpg", "5 t", "forklift-lpg")])


def site(*sources, **parts):
    return assessed(*sources, materials=MATERIALS, **parts)


def said(*codes):
    return [{"substance": code, "reason": "It is sealed."} for code in codes]


def test_a_kind_releases_only_its_own_sort_of_substance_from_its_own_materials():
    kinds = ("mixer", "dust-collector", "waste-stream", "cooling-tower")
    sources = [source(key=kind, kind=kind, materials=BOTH) for kind in kinds]
    assessment = site(*sources, FORKLIFT, source(key="tank", kind="tank"), source(key="old", materials=BOTH))
    assert assessment.open_at == {
        "mixer": ["toluene", "tvoc"],
        "dust-collector": ["zinc"],
        "waste-stream": BOTH,  # Transfers of Total VOC are not reported.
        "tank": ["tvoc"],
    }
    assert [finding.subject for finding in found(assessment, "source-unanswered")] == list(assessment.open_at)


def test_a_material_that_an_estimate_names_is_handled_there():
    mixed = {"key": "mixed", "amount": "80 t", "contents": [{"substance": c, "share": "50 %"} for c in BOTH]}
    row = {"substance": "toluene", "technique": "total-loss", "material": "mixed", "to": "land"}
    assert assessed(source(row, kind="spill"), materials=[mixed]).open_at == {"plant": ["zinc"]}


def test_a_tank_of_what_is_no_voc_is_not_asked_for_total_voc():
    row = {"technique": "material-loss", "material": "ammonia"}
    assert assessed(source(row, kind="tank"), materials=[*MATERIALS, material("ammonia", "1 t")]).open_at == {}


def test_where_every_source_says_none_the_site_need_not_say_so_again():
    one, other = (source(key=key, kind="dust-collector", materials=BOTH) for key in "ab")
    assert not site(one | {"not_emitted": said("zinc")}, other).substances["zinc"].has_figure
    total = site(one | {"not_emitted": said("zinc")}, other | {"not_emitted": said("zinc")}).substances["zinc"]
    assert (total.air_point, total.reason) == (0, "It is sealed.")


def test_a_source_with_nothing_entered_is_not_passed_over():
    assessment = assessed(source(key="boiler", kind="boiler"), source(key="ash", kind="waste-stream"), source())
    assert [(f.subject, f.severity) for f in found(assessment, "source-empty")] == [
        ("boiler", "error"),
        ("ash", "warning"),
    ]


def test_an_unknown_kind_or_material_is_refused():
    assert "tank" in faults(source(kind="tanks"))["sources.0.kind"]
    assert "toluene" in faults(source(materials=["tolune"]), materials=MATERIALS)["sources.0.materials.0"]


def test_the_grid_is_the_same_from_a_record_as_from_its_assessment():
    mixer = source(lost("toluene", 40), key="mixer", kind="mixer")
    filter_ = source(key="filter", kind="dust-collector", materials=BOTH, not_emitted=said("zinc"))
    tank = source(key="tank", kind="tank", not_estimated=said("tvoc"))
    assessment = site(mixer, filter_, tank, FORKLIFT, energy=OVER_2A)
    grid = grid_of(assessment)
    states = {row.key: {code: cell.state for code, cell in row.cells.items()} for row in grid.rows}
    assert states["mixer"] == {"toluene": CellState.FIGURE, "tvoc": CellState.FIGURE}
    assert states["filter"] == {"pm10": CellState.OPEN, "zinc": CellState.NONE}
    assert states["tank"] == {"tvoc": CellState.NOT_ESTIMATED}
    assert (states["forklift"]["hydrochloric-acid"], states["forklift"].get("toluene")) == (CellState.NO_FACTOR, None)
    assert (grid.rows[0].cells["toluene"].emitted, grid.rows[0].kind) == (40, "Mixer")
    library = assessment.library.extract({"mixer", "dust-collector", "tank", "vehicle"})
    assert stored_grid(outcome_of(assessment), assessment.inputs.as_typed, library) == grid
