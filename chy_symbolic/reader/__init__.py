"""The one reader of formulas that users type. Nothing here evaluates code."""
