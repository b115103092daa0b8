"""Proofs by HiGHS."""
