"""A food web through time: scenarios, Monte Carlo samples, fits and reference points."""
