"""Holds the tests' meeting in Chromium, kills the server at seeded moments, and counts the confirmed changes lost.

Usage: kills.py COUNT
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from meeting import killed_meeting
from serving import PATIENCE, chromium_path

if __name__ == "__main__":
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        for seed in range(int(sys.argv[1])):
            with tempfile.TemporaryDirectory() as folder:
                done, lost = killed_meeting(browser, folder, seed)
            print(f"Seed {seed}: killed after {len(done)} steps; lost: {', '.join(lost) or 'nothing'}", flush=True)
