"""Variables, printed expressions and chains of definitions; no physics."""
