"""The steps that give a figure for each reportable substance."""
