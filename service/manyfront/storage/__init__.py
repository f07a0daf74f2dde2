"""Tables and queries, for SQLite and PostgreSQL. Callers own the transactions."""
