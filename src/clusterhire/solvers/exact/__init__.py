"""The problem as a mixed-integer program, solved by HiGHS."""
