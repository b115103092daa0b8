"""Streams the papers of chosen venues, and people's other names, out of dblp's XML."""

import gzip
import html.entities
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

from clusterhire.errors import InputError
from clusterhire.messages import Message

_RECORDS = (
    "article",
    "inproceedings",
    "proceedings",
    "book",
    "incollection",
    "phdthesis",
    "mastersthesis",
    "www",
    "person",
    "data",
)
_PAPERS = ("article", "inproceedings")


class Paper(NamedTuple):
    authors: tuple[str, ...]
    title: str
    year: int | None


class Person(NamedTuple):
    name: str
    aliases: tuple[str, ...]


def records_in(path: Path, prefixes: Sequence[str], progress: Callable[[float], object]) -> Iterator[Paper | Person]:
    """The papers whose key starts with one of `prefixes`, and everyone with several names.

    `progress` gets the share of the file read.
    """
    from lxml import etree

    try:
        with open(path, "rb") as raw:
            packed, size = raw.peek(2)[:2] == b"\x1f\x8b", max(1, path.stat().st_size)
            stream: IO[bytes] | gzip.GzipFile = gzip.GzipFile(fileobj=raw) if packed else raw
            yield from _parse(stream, tuple(prefixes), lambda: progress(raw.tell() / size))
    except etree.XMLSyntaxError as error:
        message = f"The XML is cut short or damaged ({error.msg}). Download dblp.xml.gz again."
        raise InputError(Message("bad-xml", message, source=str(path))) from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(
            Message("damaged-download", "The download is cut short or damaged. Download it again.", source=str(path))
        ) from None
    except OSError as error:
        raise InputError(
            Message("unreadable-file", f"{error.strerror}. Give the path of dblp.xml or dblp.xml.gz.", source=str(path))
        ) from None


def _parse(stream: Any, prefixes: tuple[str, ...], report: Callable[[], object]) -> Iterator[Paper | Person]:
    from lxml import etree

    # No DTD is loaded and no entity expanded, so nothing outside the file is ever read. Entities stay as nodes.
    records = etree.iterparse(stream, tag=_RECORDS, load_dtd=False, resolve_entities=False, no_network=True)
    for count, (_, record) in enumerate(records):
        key = record.get("key", "")
        if key.startswith(prefixes) and record.tag in _PAPERS:
            year = (record.findtext("year") or "").strip()
            title = "".join(map(_text, record.iterfind("title")))
            yield Paper(_authors(record), title, int(year) if year.isdecimal() else None)
        # A person's record lists their names with the primary one first.
        elif key.startswith("homepages/") and len(record.findall("author")) > 1 and (names := _authors(record)):
            yield Person(names[0], names[1:])
        if count % 256 == 0:  # finished records are freed in batches, which is quicker than singly
            root = record.getparent()
            del root[: root.index(record)]
            if count % (256 * 64) == 0:
                report()


def _authors(record: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (" ".join(_text(one).split()) for one in record.iterfind("author")))))


def _text(element: Any) -> str:
    """All the text within, with markup dropped. dblp's entities are HTML's."""
    parts = [element.text or ""]
    for child in element:
        if isinstance(child.tag, str):
            parts.append(_text(child))
        elif name := getattr(child, "name", None):
            parts.append(html.entities.html5.get(f"{name};", ""))
        parts.append(child.tail or "")
    return "".join(parts)
