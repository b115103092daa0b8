"""Questions about plans. Answers are data first; the writers turn them into prose."""
