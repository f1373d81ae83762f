"""Values of formulas in spinor brackets, which need momenta and not only invariants."""
