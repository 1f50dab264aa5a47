"""Importing and exporting the library as files."""
