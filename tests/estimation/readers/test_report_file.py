import json
import tomllib
from itertools import count

import pytest

from estimation.assessment import assess
from estimation.core.problems import Refusal
from estimation.readers import report_file
from estimation.readers.report_file import read_report
from factors.shipped import shipped_library

TOML = """\
format = 1
facility = { name = "Café roastery" }
period = { start = 2025-07-01, end = 2026-06-30 }

[[sources]]
key = "boiler"
fuels = [{ fuel = "fuel-oil", amount = "1,000 m³", equipment = "boiler-fuel-oil", sulfur_percent = 1.17 }]
"""
JSON = json.dumps(tomllib.loads(TOML), default=str, indent=2, ensure_ascii=False)


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "report"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_report(path, shipped_library())

    return read


@pytest.mark.parametrize("text", [TOML, JSON], ids=["toml", "json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_result_is_exact_however_the_file_was_saved(read, text, encoding, newline):
    inputs = read(text.replace("\n", newline).encode(encoding))
    assert inputs.facility.name == "Café roastery"
    assert assess(inputs, shipped_library()).substances["so2"].air_point == 21060  # 900 t at 23.4 kg/t.


def test_a_null_is_a_field_left_out(read):
    assert read(JSON.replace("1.17", "null")).sources[0].fuels[0].sulfur_percent is None


def test_the_format_may_be_in_quotes(read):
    assert read(TOML.replace("format = 1", 'format = "1"')).format == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "is empty"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
        (TOML.replace('"boiler"', "“boiler”"), "line 6.*Curly quotation marks"),
        (TOML.replace("key = ", "key =\N{NO-BREAK SPACE}"), "line 6.*non-breaking"),
        (f"```toml\n{TOML}```", "not valid TOML.*The line starts: ```toml"),
        (f"// Our report\n{JSON}", "not valid JSON.*The line starts: // Our report"),
        (JSON[:-2], "not valid JSON"),
        (TOML[:-20], "not valid TOML"),
        (JSON.replace('"key"', '"key": "a", "key"'), "“key” is given twice"),
        (JSON.replace("1.17", "NaN"), r"sources\[boiler\].fuels\[1\].sulfur_percent"),
        (TOML.replace("facility", "facilty"), "facilty: There is no such field. The nearest is “facility”"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("a." * 50_000 + "a = 1", "nested too deeply"),
        ("".join(f"k{n}.a.a.a.a.a.a.a.a.a.a = 1\n" for n in range(10_001)), "limit of 100,000 tables and lists"),
        ('{"a": [' + "[]," * 100_000 + "[]]}", "limit of 100,000 tables and lists"),
        (JSON.replace("1.17", "[" * 20 + "]" * 20), r"sulfur_percent.*: This is nested too deeply"),
        (JSON.replace("1.17", "9" * 5000), "a number too large"),
        (TOML.replace('"boiler"', "0x" + "f" * 5000), r"sources\[1\].key: This number is too large"),
        (JSON.replace("Café", r"\ud800"), "facility.name: This has a null or broken character"),
        (JSON.replace("sulfur_percent", r"\u0000"), r"fuels\[1\].\\x00: This has a null or broken character"),
        (TOML + f"none_of = {['x'] * 501}", r"sources\[boiler\].none_of: This is over the limit of 500 rows"),
        (json.dumps({"materials": [{}] * 10_001}), "over the limit of 10,000 materials and rows"),
        (TOML.replace("fuel-oil", "x" * 5000, 1), "xx…xx.* is not a known fuel"),
    ],
    ids=count(),
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(read, content, message):
    with pytest.raises(Refusal, match=message):
        read(content)


def test_a_file_over_the_limit_is_refused(read):
    with pytest.raises(Refusal, match="limit of 10 MB"):
        read(" " * (report_file.LARGEST + 1))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(Refusal, match=r"absent\.toml cannot be opened"):
        read_report(tmp_path / "absent.toml", shipped_library())
