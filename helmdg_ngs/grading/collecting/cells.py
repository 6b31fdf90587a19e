"""The code in a notebook or a script. Metadata, outputs and the file's name play no part."""

import json
import re
from typing import Any

from ..decoding import BYTE_ORDER_MARK, unicode_encoding
from .entries import MB, Unreadable

MOST_CODE = 1 * MB

_DECLARED = re.compile(rb"(?:.*\n)?[ \t]*#.*?coding[:=][ \t]*([-\w.]+)")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_NOTEBOOK_START = re.compile(r'\s*\{\s*"(cells|metadata|nbformat|nbformat_minor|worksheets)"')


def code_cells(content: bytes, *, script: bool) -> list[str]:
    """A notebook's cells, with "" for those of text. A `script` that is no notebook is one cell."""
    text = decode(content)
    if not text.strip():
        raise Unreadable("is empty")
    if script and not looks_like_notebook(text):
        if text.count("\0") > 8:
            raise Unreadable("is unreadable: it is not text")
        cells = [text]
    else:
        cells = _notebook_cells(text)
    if sum(map(len, cells)) > MOST_CODE:
        raise Unreadable(f"is too large, with over {MOST_CODE // MB} MB of code")
    return [re.sub(r"\r\r?\n|\r", "\n", cell.replace(BYTE_ORDER_MARK, "")) for cell in cells]


def looks_like_notebook(text: str) -> bool:
    return _NOTEBOOK_START.match(text) is not None


def decode(content: bytes) -> str:
    """A wrong guess at a legacy code page alters comments and strings, but no formula."""
    declared = _DECLARED.match(content[:400])
    encoding = unicode_encoding(content) or (declared[1].decode() if declared else "utf-8")
    try:
        text = content.decode(encoding)
    except (LookupError, UnicodeError):
        if encoding.startswith(("utf-16", "utf-32")):
            text = content.decode(encoding, errors="replace")
        else:  # byte by byte, so that one stray byte leaves every θ as it is
            text = content.decode("utf-8", errors="surrogateescape").translate(_WESTERN)
    return text.lstrip(BYTE_ORDER_MARK).rstrip("\x1a")


def _notebook_cells(text: str) -> list[str]:
    # nbformat would insist on metadata, and takes longer to import than a student to grade.
    try:
        notebook = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"is unreadable: it is not a notebook's JSON ({error})") from None
    try:
        sheets = notebook.get("worksheets") or [notebook]  # the first is format 3
        return [_source(cell) for sheet in sheets for cell in sheet["cells"]]
    except (AttributeError, KeyError, TypeError):
        raise Unreadable("is unreadable: it has no list of cells") from None


def _source(cell: Any) -> str:
    if not isinstance(cell, dict) or cell.get("cell_type", "code") != "code":
        return ""
    return "".join(cell.get("source") or cell.get("input") or "")
