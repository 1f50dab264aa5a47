"""Faults done to real `serve` and `worker` processes, while people use the site's forms over HTTP."""
