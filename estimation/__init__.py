"""The NPI's method in plain Python: from a report's inputs and a library to its thresholds, totals and working.

>>> from pathlib import Path
>>> from estimation.assessment import assess
>>> from estimation.readers.report_file import read_report
>>> from factors.shipped import shipped_library
>>> library = shipped_library()
>>> assessment = assess(read_report(Path("tests/cases/basic-malt-trips-1a.toml"), library), library)
>>> "1a" in assessment.screening.tripped
True
"""
