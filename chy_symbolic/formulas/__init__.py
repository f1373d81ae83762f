"""Named formulas, with what they are about and what they are functions of."""
