# Written by: make refresh PAGES="index"
- code: b2b54a7bb4
  starts: import numpy as np
  prints: |
    <figure>
