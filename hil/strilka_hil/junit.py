"""Scenario reports as JUnit XML."""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from strilka_hil.scenario import Report

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def junit(reports: Sequence[Report]) -> bytes:
    totals = {
        "tests": str(len(reports)),
        "failures": str(sum(not report.passed for report in reports)),
        "errors": "0",
        "time": f"{sum(report.seconds for report in reports):.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name="strilka", skipped="0")
    for report in reports:
        case = ElementTree.SubElement(
            suite,
            "testcase",
            classname=report.path.resolve().parent.name,
            name=report.path.stem,
            file=str(report.path),
            time=f"{report.seconds:.3f}",
        )
        if report.failures:
            failure = ElementTree.SubElement(case, "failure", message=report.failures[0])
            failure.text = "\n".join(report.failures)
        if report.notes:
            ElementTree.SubElement(case, "system-out").text = "\n".join(report.notes)
    text = _NOT_XML.sub("?", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'.encode()
