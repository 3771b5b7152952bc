"""What follows from an estimate of the GHI: the sky, surfaces, and sums over time."""
