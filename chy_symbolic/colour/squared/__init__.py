"""The squared amplitude, summed over colours and helicities."""
