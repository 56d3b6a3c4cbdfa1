"""What a case leaves unstated: the cases that it stands for, the verdict over them all, and what to state."""
