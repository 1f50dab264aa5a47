"""Check every page and form, on a phone and a desktop: as usual, with nothing entered, and crowded with long names.

It takes pytest's options. `-k crowded` runs one part, and `--screenshot on` puts each page's picture in test-results/.
"""

import sys
from pathlib import Path

import pytest

if __name__ == "__main__":
    tour = Path(__file__).parents[1] / "tests" / "browser" / "whole_tour.py"
    sys.exit(pytest.main([str(tour), "-q", "-s", *sys.argv[1:]]))
