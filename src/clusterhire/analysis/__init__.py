"""Questions about plans. Answers are data first; the writers turn them into prose.

The modules here are the entries. `answers` chooses between `undated` and `dated`, which both stand on `shared`.
"""
