"""Fails if the reference data is beside the checkout, and a test was skipped for want of it all the same."""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
# A test that needs the data names it, or its folder, in the reason for skipping.
NEEDS_DATA = re.compile(r"reference data|/shared\b")


def skipped_for_data(report: Path) -> list[str]:
    """The tests in one of Surefire's reports that were skipped for want of the data, each with its reason."""
    found = []
    for test in ElementTree.parse(report).iter("testcase"):
        for skip in test.iter("skipped"):
            # A failed assumption has its reason in the first line of a stack trace.
            reason = skip.get("message") or (skip.text or "").strip().partition("\n")[0]
            if NEEDS_DATA.search(reason):
                found.append(f"{test.get('classname')}.{test.get('name')}: {reason}")
    return found


def main() -> None:
    if not SHARED.is_dir():
        print(f"There is no {SHARED}, so the tests that need it were skipped.")
        return
    modules = [*ROOT.glob("*/"), *ROOT.glob("integrations/*/")]
    reports = [report for module in modules for report in module.glob("target/surefire-reports/TEST-*.xml")]
    if not reports:
        sys.exit("No test has left a report.")
    skipped = [test for report in sorted(reports) for test in skipped_for_data(report)]
    if skipped:
        sys.exit("\n  ".join([f"{SHARED} is there, but these tests that need it were skipped:", *skipped]))


if __name__ == "__main__":
    main()
