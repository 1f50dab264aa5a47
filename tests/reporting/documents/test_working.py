from reporting.documents import pdf
from reporting.documents.pdf import working
from reporting.documents.steps import steps_of
from tests.reporting.documents.printed import shown_steps


def boilers(count):
    def change(data):
        fuels = ({"fuel": "natural-gas", "amount": f"{30 + n}000 GJ", "equipment": "boiler-gas"} for n in range(count))
        data["sources"] = [{"key": f"b{n}", "name": f"Boiler {n}", "fuels": [fuel]} for n, fuel in enumerate(fuels)]

    return change


def stacks(count):
    def change(data):
        stack = next(source for source in data["sources"] if source.get("name") == "Winnower stack")
        for n in range(count):
            estimate = stack["estimates"][0] | {"hours": f"{1000 + n} h"}
            data["sources"].append(stack | {"key": f"s{n}", "name": f"Stack {n}", "estimates": [estimate]})

    return change


def working_for(record, substance):
    return working.working_of(next(each for each in record.outcome.accounts if each.substance == substance))


def test_like_steps_share_their_formula(make_record):
    like, total = working_for(make_record("site-confectionery", boilers(3)), "co").groups
    assert like.name.startswith("Carbon monoxide from … (Natural gas")
    assert like.words.endswith("× Emission factor")
    assert [" ".join(step.text.split()[:4]) for step in like.steps] == [f"Boiler {n}: 3{n},000 GJ" for n in range(3)]
    assert len(total.steps) == 1


def test_like_sources_have_their_formulas_once_and_their_values_in_a_table(make_record):
    (few,), (many,) = (working_for(make_record("site-confectionery", stacks(n)), "pm10").like_sources for n in (2, 11))
    assert (few.count, many.count, len(few.formulas)) == (3, 12, len(many.formulas))
    assert [len(grid.heading) - 1 for grid in many.grids] == [5, 5, 2]
    (hours,) = [row for row in few.grids[0].rows if "Hours" in row[0]]
    assert [cell.split()[0] for cell in hours[1:]] == ["6,000", "1,000", "1,001"]
    assert hours[0].split()[0] in few.formulas[-1]


def test_a_long_working_loses_no_step_and_adds_few_elements(make_record, monkeypatch):
    monkeypatch.setattr(working, "MANY_STEPS", 0)
    few, many = (make_record("site-confectionery", boilers(count)) for count in (10, 30))
    steps = [
        *(step for account in many.outcome.accounts for step in steps_of(account)),
        *many.outcome.threshold_working,
    ]
    assert shown_steps(pdf.html(many)) == {step.number: step.result for step in steps}
    assert pdf.html(many).count("<td") - pdf.html(few).count("<td") <= 20 * 10  # Though each boiler has over 20 steps.
