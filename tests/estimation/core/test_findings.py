from tests.estimation.reports import OVER_2A, assessed, estimate, found, gas, lost, material, source


def test_errors_come_first_then_warnings_then_notes():
    assessment = assessed(source(fuels=[gas("20560 GJ")]))
    assert list(dict.fromkeys(finding.severity for finding in assessment.findings)) == ["error", "warning", "note"]


def test_none_is_raised_about_a_substance_that_is_not_reportable():
    overdrawn = estimate("zinc", "mass-balance", inputs=[{"amount": "1 t"}], outputs=[{"amount": "2 t", "to": "stock"}])
    unapproved = estimate("zinc", "worked-elsewhere", rate="1 g/h", hours="9000 h", code=5, basis="A model")
    plant = source(overdrawn | {"to": "land"}, unapproved | {"separate": True})
    assert assessed(source(unapproved)).findings == []
    assert {finding.code for finding in assessed(plant, materials=[material("zinc", "20 t")]).findings} == {
        "negative-balance",
        "approval-missing",
        "hours-exceed-period",
    }


def test_a_warning_keeps_its_key_and_its_basis_changes_only_with_its_figure():
    def warning(amount, **parts):
        return found(
            assessed(source(lost("zinc", 12000, to="land")), materials=[material("zinc", amount)], **parts),
            "exceeds-use",
        )[0]

    first, retyped, changed = warning("11 t"), warning("11000.0 kg", energy=OVER_2A), warning("11.5 t")
    assert first.key == retyped.key == changed.key
    assert first.basis == retyped.basis != changed.basis
