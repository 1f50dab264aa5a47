"""Describing the plant by kind: how many there are of each, the first form of one, and a table of many."""
