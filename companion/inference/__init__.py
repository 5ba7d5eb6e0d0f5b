"""Inference for the cross-product statistic, Γ = Σ w_ij a_ij over i ≠ j."""
