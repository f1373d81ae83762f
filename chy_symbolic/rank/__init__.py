"""The rank of F: certificates, their check, and the rank at a given point."""
