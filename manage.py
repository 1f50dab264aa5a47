#!/usr/bin/env python
"""The `npi-reporter` command, under the name that Django developers expect."""

import sys

from config.cli import main

if __name__ == "__main__":
    sys.exit(main())
