"""The store is the database: SQLite in the data folder, or PostgreSQL."""
