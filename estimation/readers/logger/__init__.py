"""A continuous monitor's logger file."""
