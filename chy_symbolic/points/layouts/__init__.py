"""Every way to take rows of numbers for labelled momenta. The physics chooses later."""
