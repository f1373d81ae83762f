"""Colour factors, identical flavours and squared amplitudes."""
