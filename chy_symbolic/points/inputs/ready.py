"""A `Point` as the source of another, which has a process, quark pairs or a prime as well."""

import json
from dataclasses import replace

from ...errors import ChyError, excerpt
from ..options import Options
from ..reaction import process_text
from ..reading import Reading
from ..saving import point_text
from .records import point_in_record


def read_again(reading: Reading, options: Options) -> Reading:
    """Return the point as its saved file is read with these options. Its legs keep their labels."""
    if options.masses or options.layout or options.tolerance is not None:
        raise ChyError(
            "a Point is read already, and has its masses, layout and tolerance; give those where "
            "it is read or drawn"
        )
    options.require_counts(reading.source.points, reading.pairs)
    reading.modulus(options.prime)
    if options.process and reading.process:
        if process_text(options.process) != reading.process:
            raise ChyError(f"the point is one of {excerpt(reading.process)}; leave the process out")
        options = replace(options, process=None)
    if options.process and reading.pairs is None:
        raise ChyError(
            "a Point is read already, and this one with no quark pairs, so its rows may not be in "
            "label order; give the process where it is read"
        )
    adds_pairs = options.pairs not in (None, reading.pairs)
    if not (options.process or adds_pairs or options.prime not in (None, reading.prime)):
        return reading
    return point_in_record(json.loads(point_text(reading, "json")), options)
