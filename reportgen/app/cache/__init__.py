"""Results kept between runs, under a digest of all that they depend on."""
