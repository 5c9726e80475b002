"""What follows from the linearisation: where nodes turn into foci, and which roots are unstable."""
