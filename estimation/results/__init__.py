"""What is drawn from an assessment: its outcome, each total's breakdown, and the change from last year."""
