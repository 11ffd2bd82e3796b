"""Where the tests find their files."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
INPUTS = ROOT / "tests" / "inputs"
STORED = ROOT / "tests" / "stored"
PUBLIC_DATA = ROOT.parent / "shared" / "data"
