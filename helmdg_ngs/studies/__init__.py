"""Many runs at once: sweeps, the paper's figures, σ* and the conforming comparison."""
