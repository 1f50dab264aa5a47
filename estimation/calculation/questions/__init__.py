"""From doubts to questions: what each reading would give, and whether the difference is worth asking about."""
