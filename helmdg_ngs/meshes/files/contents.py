"""The one place where a mesh file is opened and its bytes become text and numbers."""

import codecs
import gzip
import io
import re
import unicodedata
import warnings
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

MAX_BYTES = 100_000_000
MAX_TRIANGLES = 1_000_000

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_BINARY_GMSH = re.compile(rb"\$MeshFormat\s+\S+ +1\b")


def read_contents(file: Path) -> bytes:
    """The bytes, unpacked. Text comes without a byte-order mark, and with plain line feeds."""
    size = file.stat().st_size
    if not file.is_file():  # reading a pipe or a device might never end
        raise ValueError("it is a folder, not a file" if file.is_dir() else "it is no regular file")
    if size > MAX_BYTES:
        raise ValueError(f"the file is too large: {size:,} bytes, and the limit is {MAX_BYTES:,}")
    contents = file.read_bytes()
    if contents.startswith(b"\x1f\x8b"):
        contents = _unpacked(contents)
    for encoding, marks in _WIDE_ENCODINGS.items():
        if contents.startswith(marks):
            contents = contents.decode(encoding, errors="replace").encode()
    contents = contents.removeprefix(codecs.BOM_UTF8)
    if _BINARY_GMSH.search(contents):
        return contents
    return contents.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _unpacked(packed: bytes) -> bytes:
    try:
        contents = gzip.GzipFile(fileobj=io.BytesIO(packed)).read(MAX_BYTES + 1)
    except (EOFError, OSError, zlib.error) as error:
        raise ValueError(f"the compressed file is cut off or damaged: {error}") from None
    if len(contents) > MAX_BYTES:
        raise ValueError(f"the file is too large: it unpacks to more than {MAX_BYTES:,} bytes")
    return contents


def check_size(triangles: float) -> None:
    if triangles > MAX_TRIANGLES:
        raise ValueError(f"the mesh is too large: the limit is {MAX_TRIANGLES:,} triangles")


def decode_name(raw: bytes, notes: list[str]) -> str:
    """A name with composed accents, as a keyboard types it."""
    try:
        name = raw.decode()
    except UnicodeDecodeError:
        name = raw.decode("cp1252", errors="replace")
        notes.append(f"{name!r} is not UTF-8, and was read as Windows-1252")
    return unicodedata.normalize("NFC", name).strip()


def parse_numbers(text: bytes, where: str) -> NDArray[np.float64]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", DeprecationWarning)  # older NumPy only warns of stray text
        try:
            return np.fromstring(text.strip(), sep=" ")
        except (ValueError, DeprecationWarning):
            stray = re.search(rb"[^\s\deE+.-]\S{0,20}", text)
            example = f", at {stray[0].decode(errors='replace')!r}" if stray else ""
            raise ValueError(f"{where} holds something other than numbers{example}") from None


def whole(numbers: NDArray[np.generic], where: str) -> NDArray[np.int64]:
    values = numbers.astype(float)
    wrong = ~(np.abs(values) < 2.0**53) | (values != np.round(values))
    if wrong.any():
        raise ValueError(f"{where} is damaged: {values[wrong][0]:g} is no valid count or index")
    return values.astype(np.int64)
