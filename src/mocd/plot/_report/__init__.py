"""The report: its page, its script and its data."""

from mocd.plot._report.page import report, report_page

__all__ = ["report", "report_page"]
