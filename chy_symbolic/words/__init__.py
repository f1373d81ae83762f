"""Words, their sums, the alphabet of a process and the relations that need no kinematics."""
