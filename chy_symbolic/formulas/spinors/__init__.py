"""Formulas in spinor brackets, which are functions of momenta and not only of invariants."""
