"""The labels of an index, such as 123, 1,2,3 or 1...3."""

import re

from ..errors import ChyError, excerpt

INDEX = r"[0-9][0-9,. ]{0,300}"
_LONGEST_LABEL = 3


def labels_in(index: str, points: int) -> list[int]:
    """Return the labels. With no separator each digit is one, and a range runs cyclically."""
    parts = re.findall(r"[0-9]+|\.\.\.?", index)
    is_separated = re.search(r"[0-9][,_xc]|[0-9] +[0-9]|\.", index)
    if not is_separated or (points < 10 and "," not in index and " " in index):
        parts = re.findall(r"[0-9]|\.\.\.?", index)
    is_spelt_well = re.fullmatch(r"[0-9]((\.\.\.?|[,_xc ]|,\.\.\.,)?[0-9])*", _squeezed(index))
    if not is_spelt_well or any(len(x) > _LONGEST_LABEL for x in parts):
        raise ChyError(f"{excerpt(index)} is no list of labels")
    labels: list[int] = []
    for before, part in zip(["", *parts], parts, strict=False):
        if before.startswith("."):
            steps = (int(part) - labels[-1]) % points
            labels += cyclic_range(labels[-1], steps, points)[1:]
        if part.isdigit():
            labels.append(int(part))
    return labels


def cyclic_range(first: int, count: int, points: int) -> list[int]:
    """Return so many labels from the first on, with 1 after n."""
    return [first, *((first + k - 1) % points + 1 for k in range(1, count))]


def summed_labels(index: str, points: int) -> list[int]:
    """Return the legs of a momentum such as P_23, or refuse an index with two meanings."""
    labels = labels_in(index, points)
    is_pair = "," in index and "." not in index and len(labels) == 2
    if is_pair and (labels[1] - labels[0]) % points != 1:
        raise ChyError(
            "authors mean by this either two momenta, or all from the one to the other; write "
            f"the sum, or the index {labels[0]}...{labels[1]}"
        )
    return labels


def _squeezed(index: str) -> str:
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(index.split()))
