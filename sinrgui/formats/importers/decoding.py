"""From bytes to text, in whatever encoding the file was saved."""

import codecs
import re
from dataclasses import dataclass

from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import InputError

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp850", "mac_roman")
_ASIAN = ("cp932", "gb18030", "big5", "cp949")
ENCODINGS = ("utf-8", "utf-16", *_CODE_PAGES, *_ASIAN)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}?encoding\s*=\s*["']([\w.-]+)""")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
# In Western text, accented letters come singly or in pairs, and no symbol stands inside a word.
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3}|[^\0-\x7fÀ-ÖØ-öø-ÿŠšŽžŒœ°µºª²–—‘’“”„«»€…\xa0·×±§©®™]|[A-Za-z][„“«]\w")
_FENCE = re.compile(r"```\w{0,20}(?=\n)")
_SAMPLE_BYTES = 1 << 16


@dataclass(frozen=True)
class Decoded:
    """`notes` says so when the encoding is a guess."""

    text: str
    encoding: str
    notes: tuple[str, ...] = ()


def decode(data: bytes, encoding: str | None, name: str) -> Decoded:
    encoding = encoding or _marked(data)
    if not (encoding or "").lower().replace("-", "").startswith(("utf16", "utf32")):
        _refuse_binary(data[:_SAMPLE_BYTES].decode("latin-1"), name)
    try:
        decoded = Decoded(data.decode(encoding or "utf-8"), encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise _undecodable(data, error, encoding, name) from None
        decoded = _legacy(data, error, name)
    except (LookupError, ValueError):
        raise InputError(f"{encoding!r} is not a known encoding: try utf-8 or cp1252", file=name) from None
    _refuse_binary(decoded.text[:_SAMPLE_BYTES], name)
    text = decoded.text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(_unfenced(text), decoded.encoding, decoded.notes)


def _unfenced(text: str) -> str:
    """Without the Markdown fence that comes along when text is copied from a page or a chat."""
    fence = _FENCE.match(text)
    return text[fence.end() :].rstrip().removesuffix("```") if fence else text


def _marked(data: bytes) -> str | None:
    """The encoding that the file itself shows."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(start)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _refuse_binary(text: str, name: str) -> None:
    if text.startswith("\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Office file: save it as .xlsx or .csv", file=name)
    if "\0" in text or len(_CONTROL.findall(text)) > len(text) / 50:
        raise UnknownFormat("this is binary data of an unknown kind, or damaged text", name)


def _undecodable(data: bytes, error: UnicodeDecodeError, encoding: str, name: str) -> Ambiguous:
    line = data.count(b"\n", 0, error.start) + 1
    cause = f"the text is not valid {encoding}: it is damaged, or needs another --encoding"
    return Ambiguous(cause, "encoding", ENCODINGS, file=name, place=f"line {line}")


def _legacy(data: bytes, error: UnicodeDecodeError, name: str) -> Decoded:
    around = data[max(0, error.start - _SAMPLE_BYTES) : error.start + _SAMPLE_BYTES].decode(errors="replace")
    wrong = around.count("\ufffd")
    if len(around) - len(around.encode("ascii", "ignore")) > 3 * wrong:
        raise _undecodable(data, error, "utf-8", name)  # mostly good UTF-8, which a code page would garble
    start = data.rfind(b"\n", 0, error.start) + 1
    sample = data[start : start + _SAMPLE_BYTES]
    sample = sample[: sample.rfind(b"\n") + 1 or None] if len(sample) == _SAMPLE_BYTES else sample
    words = [word for word in dict.fromkeys(_WORD.findall(sample)) if not word.isascii()]
    western = not _NOT_WESTERN.search(b" ".join(words).decode("cp1252", "replace"))
    encoding = "cp1252" if western else _likeliest(sample)
    if encoding is None:
        cause = "the text is not UTF-8, and its code page cannot be told: set --encoding, such as gb18030 or cp1250"
        raise Ambiguous(cause, "encoding", ENCODINGS, file=name)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        raise _undecodable(data, error, "utf-8", name) from None
    example = b"".join(words[:1]).decode(encoding, "replace")[:40]
    note = f"The text is not UTF-8 and was read as {encoding}. If “{example}” looks wrong, set --encoding."
    return Decoded(text, encoding, (note,))


def _likeliest(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    # Numbers and separators would drown the few words that tell.
    cells = [cell for cell in re.split(rb"[,;\t\r\n\"]+", sample) if not cell.isascii()]
    best = from_bytes(b" ".join(cells[:500]), cp_isolation=[*_CODE_PAGES, *_ASIAN]).best()
    # Chinese and Korean use the same bytes, so only common words can tell them apart.
    doubtful = best is None or (best.encoding in ("gb18030", "big5", "cp949") and best.coherence < 0.3)
    return None if best is None or doubtful else best.encoding
