"""The forms that a point comes in: files, records, arrays, invariants, spinors and events."""
