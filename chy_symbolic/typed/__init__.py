"""Typed formulas and integrands. They stand above the topics, since they may name any factor."""
