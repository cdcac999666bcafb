"""Text as rows of cells, and which separator it has."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise

from sinrgui.formats.importers.numbers import is_number
from sinrgui.model import InputError, Monitor

Row = tuple[int, list[str]]  # a line number and its cells

ALIGNED = "  "  # two or more spaces, so that a cell may hold single ones
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "aligned": ALIGNED}
COMMENT_MARKS = ("#", "%", "//")

_LONGEST_LINE = 1 << 20
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_GAP = re.compile(r"\s{2,}|\t")


def chosen_separator(option: str) -> str:
    separator = SEPARATORS.get(option.lower(), "\t" if option == "\\t" else option)
    if separator != ALIGNED and (len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"--separator must be one character or one of {', '.join(SEPARATORS)}, not {option!r}")
    return separator


def _pieces(text: str, monitor: Monitor, start: int, longest: int) -> Iterator[tuple[int, str]]:
    """Some hundred lines at a time, with the number of the first."""
    number = text.count("\n", 0, start) + 1
    while start < len(text):
        monitor.check()
        end = text.find("\n", start + (1 << 15))
        end = len(text) if end < 0 else end
        if end - start > longest:
            number += text.count("\n", start, end)
            raise InputError(f"a line is over the limit of {longest:,} characters", place=f"line {number}")
        piece = text[start:end]
        if not piece.isspace():
            yield number, piece
        number += piece.count("\n") + 1
        start = end + 1


def lines(text: str, monitor: Monitor, start: int = 0, longest: int = _LONGEST_LINE) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank."""
    return chain.from_iterable(
        [row for row in enumerate(piece.split("\n"), number) if row[1].strip()]
        for number, piece in _pieces(text, monitor, start, longest)
    )


def split(line: str, separator: str) -> list[str]:
    if separator == ALIGNED:
        return _GAP.split(line.strip())
    if separator == " ":
        return (
            [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(line)] if '"' in line else line.split()
        )
    if '"' in line:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        except csv.Error:
            pass  # a cell too long for the csv module is no name or number either
    return list(map(str.strip, line.split(separator)))


def rows(text: str, separator: str, monitor: Monitor, start: int = 0) -> Iterator[Row]:
    remaining = lines(text, monitor, start)
    quoting = separator not in (" ", ALIGNED)
    for number, line in remaining:
        if quoting and '"' not in line and " " not in line and line.isprintable():
            cells = line.split(separator)  # most lines have nothing to strip or unquote
        else:
            if quoting and line.count('"') % 2 and not line.startswith(COMMENT_MARKS):
                line = _closed(line, number, remaining, separator)
            cells = split(line, " " if separator == "\t" and _has_spaces_for_tabs(line) else separator)
        if any(cells):
            yield number, cells


def _has_spaces_for_tabs(line: str) -> bool:
    """A row of numbers that was typed into a file with tabs."""
    words = [] if "\t" in line else line.split()
    return len(words) > 1 and all(map(is_number, words[-2:])) and not is_number(line)


def _closed(line: str, number: int, remaining: Iterator[tuple[int, str]], separator: str) -> str:
    """A line, with those that follow inside a quoted cell."""
    if not split(f"{line}\n{separator}", separator)[-1]:
        return line  # the quote stands inside a cell, as in 19" rack
    for _, more in islice(remaining, 100):
        line = f"{line}\n{more}"
        if line.count('"') % 2 == 0:
            try:
                next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
            except csv.Error:
                break
            return line
    raise InputError("a quote is opened and never closed", place=f"line {number}")


def commonest(values: Sequence[int]) -> int:
    """The largest of the values that occur most often."""
    return max(Counter(values).items(), key=lambda item: item[::-1], default=(0, 0))[0]


def find_separator(text: str, monitor: Monitor, start: int = 0) -> str:
    sample = [line[:2000] for _, line in islice(lines(text, monitor, start), 120)]
    sample = [line for line in sample if not line.lstrip().startswith(COMMENT_MARKS)] or sample
    triangle = len(sample) > 2 and all(len(b.split()) == len(a.split()) + 1 for a, b in pairwise(sample[1:][:40]))
    triangle = triangle and sample[1].split()[0] in sample[0].split()
    # Titles and the header may be separated differently, so the later lines decide.
    sample = sample[min(len(sample) // 2, 40) :][:40]
    splits = {mark: [split(line, mark) for line in sample] for mark in SEPARATORS.values()}
    marks = [mark for mark in "\t;|," if 2 * sum(len(row) > 1 for row in splits[mark]) >= max(1, len(sample))]
    best = max(marks, key=lambda mark: _number_share(splits[mark]), default=None)
    words = splits[" "]
    if best == "," and all(len(row) > 1 and all(map(_is_no_list, row)) for row in words):
        best = None
    if best == "\t" and _even(words) and _padded_by_hand(splits["\t"], len(words[0])):
        best = None
    if best is None and not triangle and _even(splits[ALIGNED]) and len(splits[ALIGNED][0]) > 1:
        spaced = [cell.split() for row in splits[ALIGNED] for cell in row if " " in cell]
        if (
            spaced
            and not any(is_number(cell[0]) for cell in spaced)
            and (len(splits[ALIGNED][0]) > 2 or not _even(words))
        ):
            return ALIGNED
    return best or " "


def _is_no_list(word: str) -> bool:
    """Whether any comma in a word is part of a number."""
    return "," not in word or (is_number(word) and not word.endswith(","))


def _number_share(table: list[list[str]]) -> float:
    cells = [cell for cell in chain.from_iterable(row[:20] for row in table) if cell]
    return sum(map(is_number, cells)) / max(1, len(cells))


def _even(table: list[list[str]]) -> bool:
    return len({len(row) for row in table}) == 1


def _padded_by_hand(tabbed: list[list[str]], words: int) -> bool:
    """Whether tabs are mere white space here: doubled to line things up, or mixed with spaces between numbers."""
    if any(" " in cell and all(map(is_number, cell.split())) and not is_number(cell) for row in tabbed for cell in row):
        return True
    return not _even(tabbed) and all(sum(map(bool, row)) == words for row in tabbed)


def filled_width(cells: list[str]) -> int:
    """The number of cells, without empty ones at the end."""
    return next((len(cells) - at for at, cell in enumerate(reversed(cells)) if cell), 0)
