"""Checking and signing the report, and answering the regulator."""
