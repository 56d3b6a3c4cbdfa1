"""Routes, pages and commands share this application layer. It knows nothing of Flask."""
