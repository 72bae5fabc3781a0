"""Type aliases."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.RandomState | np.random.SeedSequence | None
