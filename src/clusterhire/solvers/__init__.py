"""The methods. They see integer-indexed arrays; only `dispatch` deals in names."""
