"""From a file's bytes to its text."""

import codecs
import re

from engine.files.phrases import quoted
from engine.model.errors import InputError

_REMEDY = 'Save it as UTF-8 text ("CSV UTF-8" in a spreadsheet) and open that.'
_MARKS = (  # UTF-32's mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a compressed file",
}
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}")
_END_OF_FILE = "\x1a"  # some Windows tools still append it


def decode(data: bytes, notes: list[str]) -> str:
    """The text, without a byte-order mark. An encoding that had to be assumed is added to `notes`."""
    for signature, what in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"This is {what}, which Lastleg does not read. {_REMEDY}")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(marked or "UTF-8")
    except UnicodeDecodeError as error:
        if not marked and not _UTF8_LETTER.search(data):
            text = _western(data, notes)
        else:
            line = data[: error.start].decode(marked or "UTF-8").count("\n") + 1
            raise InputError(
                f"Line {line} is not {marked or 'UTF-8'}: the file is damaged, or in another encoding. {_REMEDY}"
            ) from None
    if "\0" in text:
        raise InputError(f"This is not a text file, or it is UTF-16 without a byte-order mark. {_REMEDY}")
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    if not text.strip():
        raise InputError("The file is empty.")
    return text


def _western(data: bytes, notes: list[str]) -> str:
    """What Excel calls "CSV" on English-language Windows. Other scripts show as runs of accented letters."""
    text = data.decode("cp1252", errors="replace")
    if re.search(r"[^\x00-\x7f]{4}|\ufffd", text):
        raise InputError(f"The file's encoding is neither UTF-8 nor Western European. {_REMEDY}")
    example = next(word for word in re.split(r'[,;"\t\r\n]', text) if not word.isascii())
    notes.append(
        f"The file is not UTF-8, so it was read as Western European (Windows-1252). If {quoted(example)} is misspelt, "
        "save the file as UTF-8."
    )
    return text
