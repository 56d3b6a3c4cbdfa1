"""This package covers what a case leaves unstated: its variants, the verdict over them all, and what to state."""
