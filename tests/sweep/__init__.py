"""A seeded sweep over features in combination, through the public interface only.

A draw takes one of `kinds`, a short chain of `operations` and one of `formats`. The export is run
by its real reader, and so is the saved and reloaded result. Both values must be that of the oracle,
which applies the same operations to a function of a point, in plain fractions.

A new kind, operation or format is a few lines in its file. To run many draws, or one again:

    cd tests; python -m sweep 3000
    cd tests; python -m sweep 1 --first 1234
"""
