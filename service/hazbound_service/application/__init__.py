"""The application layer that routes, pages and commands share. It knows nothing of Flask."""
