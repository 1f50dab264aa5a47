"""Units, quantities, figures and their working, and findings. Nothing here knows of a library."""
