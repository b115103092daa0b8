"""How many seeded cases a test tries. CI has time for only some."""

import os

IS_THOROUGH = "SLOW_TESTS" in os.environ


def some_of(cases, share=0.4):
    return cases if IS_THOROUGH else round(cases * share)
