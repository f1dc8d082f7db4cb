"""An .xlsx file as the zip of parts that it is."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from xl_reserving.refusal import Refusal

MAX_UNPACKED_MB = 250
MAX_PARTS = 20_000
OPEN_XML = "http://schemas.openxmlformats.org"
SPREADSHEET = f"{OPEN_XML}/spreadsheetml/2006/main"
Element: TypeAlias = etree._Element

CONTENT_TYPES = "[Content_Types].xml"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True)
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


class Link(NamedTuple):
    """A relationship to a part, or else to an address such as a URL or #Sheet1!A1."""

    type: str
    target: str
    is_part: bool = True

    @property
    def kind(self) -> str:
        return self.type.rpartition("/")[2]


@dataclass
class Package:
    """A workbook's parts, by name. `source` is how messages name the file."""

    source: str
    parts: dict[str, bytes]

    @classmethod
    def read(cls, path: Path) -> "Package":
        try:
            if path.is_dir():
                raise Refusal(f"{path}: this is a folder, not a workbook.")
            if path.stat().st_size > MAX_UNPACKED_MB * 10**6:
                raise _too_large(str(path), path.stat().st_size)
            content = path.read_bytes()
        except OSError as error:
            raise Refusal(f"{path}: cannot be read ({error.strerror}).") from None
        return cls.unpack(content, str(path))

    @classmethod
    def unpack(cls, content: bytes, source: str) -> "Package":
        if content.startswith(_COMPOUND_FILE):
            raise Refusal(
                f"{source}: the workbook has a password. Save a copy without one."
                if _ENCRYPTED in content
                else f"{source}: this is an old .xls file or one with a password, not an .xlsx "
                "workbook. Save a copy as .xlsx, with no password."
            )
        if not content.startswith(b"PK"):
            raise Refusal(f"{source}: this is not an .xlsx workbook.")
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                entries = archive.infolist()
                size = sum(entry.file_size for entry in entries)
                if size > MAX_UNPACKED_MB * 10**6:
                    raise _too_large(source, size)
                if len(entries) > MAX_PARTS:
                    raise Refusal(f"{source}: {len(entries):,} parts; the limit is {MAX_PARTS:,}.")
                if any(entry.flag_bits & 1 for entry in entries):
                    raise Refusal(f"{source}: the file has a password. Save a copy without one.")
                # Asking for the stated size bounds the work even if the entry understates it.
                return cls(source, {e.filename: archive.open(e).read(e.file_size) for e in entries})
        except _BROKEN_ZIP as error:
            raise Refusal(f"{source}: the workbook is damaged or cut short ({error}).") from None

    def pack(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in self.parts.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    def xml(self, part: str) -> Element:
        try:
            root = etree.fromstring(self.parts[part], _PARSER)
        except KeyError:
            raise Refusal(f"{self.source}: the workbook is damaged; {part} is missing.") from None
        except etree.XMLSyntaxError as error:
            raise Refusal(f"{self.source}: the workbook is damaged in {part} ({error}).") from None
        if root.getroottree().docinfo.internalDTD is not None:
            raise Refusal(f"{self.source}: {part} declares a document type, as no workbook does.")
        return root

    def set_xml(self, part: str, root: Element) -> None:
        self.parts[part] = etree.tostring(
            root, xml_declaration=True, encoding="UTF-8", standalone=True
        )

    def links(self, part: str) -> dict[str, Link]:
        """Return what `part` points to, by relationship id. "" is the package."""
        links = {}
        for item in self.xml(_listing(part)) if _listing(part) in self.parts else ():
            target = item.get("Target", "")
            is_part = item.get("TargetMode") != "External" and not target.startswith("#")
            target = _resolved(posixpath.dirname(part), target) if is_part else target
            links[item.get("Id", "")] = Link(item.get("Type", ""), target, is_part)
        return links

    def set_links(self, part: str, links: dict[str, Link]) -> None:
        root = etree.fromstring(f'<Relationships xmlns="{OPEN_XML}/package/2006/relationships"/>')
        for name, (kind, target, is_part) in links.items():
            item = etree.SubElement(root, root.tag[:-1], Id=name, Type=kind, Target=target)
            if is_part:
                item.set("Target", posixpath.relpath(f"/{target}", posixpath.dirname(f"/{part}")))
            elif not target.startswith("#"):
                item.set("TargetMode", "External")
        if links or _listing(part) in self.parts:
            self.set_xml(_listing(part), root)

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that `part` points to, by relationship id."""
        return {name: link.target for name, link in self.links(part).items() if link.kind == kind}

    def link(self, part: str, target: str, kind: str, content_type: str | None = None) -> str:
        """Point from `part` to a new one, and declare its type. Returns the link's id."""
        name = "rId" + Path(target).stem.capitalize()
        self.set_links(part, self.links(part) | {name: Link(kind, target)})
        if content_type:
            self.declare(target, content_type)
        return name

    def declare(self, part: str, content_type: str) -> None:
        root = self.xml(CONTENT_TYPES)
        tag = etree.QName(etree.QName(root).namespace, "Override")
        etree.SubElement(root, tag, PartName=f"/{part}", ContentType=content_type)
        self.set_xml(CONTENT_TYPES, root)

    def content_type(self, part: str) -> str:
        types = {
            (item.get("PartName") or item.get("Extension", "")).lower(): item.get("ContentType")
            for item in self.xml(CONTENT_TYPES)
        }
        by_extension = types.get(part.rpartition(".")[2].lower())
        return types.get(f"/{part.lower()}") or by_extension or "application/octet-stream"

    def remove(self, parts: Collection[str]) -> None:
        """Remove parts, with their declarations and the links to and from them."""
        for part in parts:
            self.parts.pop(part, None)
            self.parts.pop(_listing(part), None)
        for name in (
            [n for n in self.parts if n.endswith(".rels") or n == CONTENT_TYPES] if parts else ()
        ):
            root, folder = self.xml(name), posixpath.dirname(posixpath.dirname(name))
            for item in list(root):
                if _resolved(folder, item.get("Target") or item.get("PartName", "")) in parts:
                    root.remove(item)
                    self.set_xml(name, root)


def _resolved(folder: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", folder, unquote(target))).lstrip("/")


def _listing(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _too_large(source: str, size: int) -> Refusal:
    return Refusal(
        f"{source}: the workbook unpacks to {size / 10**6:,.0f} MB or more; "
        f"the limit is {MAX_UNPACKED_MB} MB."
    )
