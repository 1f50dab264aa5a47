"""The private PostgreSQL cluster, and the processes that run beside it."""
