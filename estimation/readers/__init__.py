"""Files are read here, before the assessment, which opens none."""
