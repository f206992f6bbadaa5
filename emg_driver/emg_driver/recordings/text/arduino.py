"""Makes plain rows of what the Arduino IDE's monitor and plotter show."""

import re
from collections import Counter
from dataclasses import dataclass

_STAMP = r"\"?\d\d:\d\d:\d\d\.\d{3} -> ?"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+|nan|inf)"
_LABEL = r"[^\W\d][\w .()/-]{0,39}?"
_GAP = r"[ \t]*[,; \t][ \t]*"
_PAIR = re.compile(rf"({_LABEL}) ?[:=] ?{_NUMBER}(?:{_GAP}|$)")
_LINES_TO_JUDGE, _LINES_TO_AGREE = 100, 7


@dataclass(frozen=True)
class Sketch:
    """How one sketch prints. Lines that are not so, such as a greeting, are left as they are."""

    stamped: bool
    labels: tuple[str, ...]
    #: Its first value is joined to the stamp by spaces, and to the next by something else.
    mixed: bool

    @property
    def headings(self) -> list[str]:
        return ["time"] * self.stamped + list(self.labels)

    def rows(self, text: str) -> str:
        """Return the same lines, with commas between their cells."""
        text = text.replace('"', "")  # a spreadsheet's
        if self.labels:
            pairs = _GAP.join(rf"{re.escape(label)} ?[:=] ?({_NUMBER})" for label in self.labels)
            start = r"^(\S+) -> ?" if self.stamped else "^"
            cells = ",".join(rf"\{n}" for n in range(1, len(self.headings) + 1))
            return re.sub(rf"{start} *{pairs}[,; \t]*$", cells, text, flags=re.MULTILINE)
        return re.sub(r" -> *|[ \t]*[,;\t][ \t]*|(?<=\d) +(?=[-+\d])", ",", text)


def find_sketch(head: list[str]) -> Sketch | None:
    lines = [line for line in head[:_LINES_TO_JUDGE] if 0 < len(line) < 2000]
    late = lines[len(lines) // 2 :][-_LINES_TO_AGREE:]
    stamped = 2 * sum(bool(re.match(_STAMP, line)) for line in late) > len(late)
    if not (stamped or any(line.lstrip()[:1].isalpha() for line in late)):
        return None
    late = [re.sub(f"^{_STAMP}", "", line).strip(' \t"') for line in late]
    labels, count = Counter(map(_labels, late)).most_common(1)[0]
    labels = labels if 2 * count > len(late) else ()
    mixed = stamped and not labels and bool(re.search(r"[,;\t]", late[-1]))
    return Sketch(stamped, labels, mixed) if stamped or labels else None


def _labels(line: str) -> tuple[str, ...]:
    labels, position = [], 0
    while position < len(line) and (pair := _PAIR.match(line, position)):
        labels.append(pair[1])
        position = pair.end()
    return tuple(labels) if position == len(line) else ()
