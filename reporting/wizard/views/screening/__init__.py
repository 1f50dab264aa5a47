"""The steps that find whether the site must report."""
