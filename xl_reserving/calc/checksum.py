"""Telling whether a workbook is still exactly as we built it.

A built workbook carries a digest of its other parts in a document property. Any edit, or any
save by a spreadsheet program, changes those parts.
"""

import hashlib

from xl_reserving.calc.package import Package
from xl_reserving.calc.properties import PART, properties, set_properties

_PROPERTY = "xl-reserving seal"


def add_checksum(package: Package) -> None:
    set_properties(package, {_PROPERTY: _digest(package)})


def matches_checksum(package: Package) -> bool:
    return properties(package).get(_PROPERTY) == _digest(package)


def _digest(package: Package) -> str:
    digest = hashlib.sha256()
    for name in sorted(package.parts.keys() - {PART}):
        digest.update(name.encode() + hashlib.sha256(package.parts[name]).digest())
    return digest.hexdigest()
