"""Pickle support for the FLINT types that results hold and python-flint 0.9 leaves without."""

import copyreg

from flint import acb, arb, fmpq_poly, nmod, nmod_poly

copyreg.pickle(nmod, lambda x: (nmod, (int(x), x.modulus())))
copyreg.pickle(nmod_poly, lambda p: (nmod_poly, (list(map(int, p.coeffs())), p.modulus())))
copyreg.pickle(fmpq_poly, lambda p: (fmpq_poly, (p.coeffs(),)))
copyreg.pickle(arb, lambda x: (arb, (x.mid().man_exp(), x.rad().man_exp())))
copyreg.pickle(acb, lambda x: (acb, (x.real, x.imag)))
