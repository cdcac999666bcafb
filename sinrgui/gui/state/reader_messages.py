"""The readers' messages as the window words them: without the flags of the command line."""

import re

_FLAG = re.compile(r"(?<!\S)--(?:as|column|unit|encoding|separator|decimal|sheet|transpose|tx-power)\b")


def names_flag(text: str) -> bool:
    """Whether a reader's message points to an option that the import dialog has too."""
    return bool(_FLAG.search(text))


def without_flags(text: str) -> str:
    """A reader's message, less its advice for the command line."""
    kept = []
    for sentence in re.split(r"(?<=\.) ", text.replace(" --noise ", " the radio's noise field ")):
        flag = _FLAG.search(sentence)
        if not flag:
            kept.append(sentence)
        elif ": " in sentence[: flag.start()] and not sentence.startswith(("Or", "If")):  # such a one is all advice
            kept.append(sentence[: flag.start()].rpartition(": ")[0] + ".")
    return " ".join(kept) or text
