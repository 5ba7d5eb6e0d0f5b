"""Values and weights in, one checked and aligned sample out."""

from companion.inputs.sample import Sample, prepare
from companion.inputs.values import Values
from companion.inputs.weights import TRANSFORMS, Weights

__all__ = ["TRANSFORMS", "Sample", "Values", "Weights", "prepare"]
