"""dblp, made-up problems, and the paper's experiments."""
