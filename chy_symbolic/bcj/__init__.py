"""The matrices F, S, G and c."""
