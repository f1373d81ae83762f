"""Fields, matrices, polynomials and expressions. No physics."""
