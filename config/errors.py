class StartupError(Exception):
    """Something that the operator must put right. The message gives the cause and the remedy."""
