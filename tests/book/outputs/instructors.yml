# Written by: make refresh PAGES="instructors"
- code: c42344cb7a
  starts: import pandas as pd
  prints: |2
                                                                                                        goal  \
    weights-contiguity               Build queen and rook graphs, row-standardize, and compute S0, S1 and S2
    weights-nearest             Build a k-nearest-neighbor graph, and see its asymmetry and its uneven reach
    weights-band             Find the smallest distance band with no island, and see what it costs elsewhere
    lag-places                     Read the lag as a local mean, and use it to tell two similar places apart
    lag-smoother           Contrast the lag as a sum with the lag as a mean, and measure how much it smooths
    lag-few-or-many                     Compare lag maps, Moran plots and I as the number of neighbors grows
    joins-count                    Count BB, WW and BW joins, and test them under free and non-free sampling
    joins-threshold     Recode at a higher threshold, and compare join counts against their own expectations
    moran-plot                               Map a variable, draw its Moran plot, compute I and interpret it
    moran-formula                         Compute I from its formula, and see what row-standardizing changes
    moran-trend                    Remove a trend, and see how much autocorrelation remains in the residuals
    geary-differences                            Compute C from its formula, test it, and read its direction
    geary-outlier                        Relate C to I by an identity, and find a map on which they disagree
    getis-ord-band                     Compute and test G on a distance band, and see why a shift changes it
    getis-ord-three                   Compare I, C and G on the same weights, and explain how far they agree
    getis-ord-disagree                                Build a case in which I and G disagree, and explain it
    inference-shuffle      Choose the tail, run a permutation test, and know its floor and Monte Carlo error
    inference-exact      Enumerate a null distribution, and compare it with the moments and the normal curve
    scale-density              Explain what adding links does to I, C and G, and to their null distributions
    scale-moran-k         Plot I against the number of neighbors, and see what choosing the best k does to p
    scale-geary-k                  Plot C against the number of neighbors, and read it beside the curve of I

                        points  minutes exercise
    weights-contiguity       6       20
    weights-nearest          5       15
    weights-band             5       15
    lag-places               4       15
    lag-smoother             5       15
    lag-few-or-many          7       25        7
    joins-count              7       25
    joins-threshold          7       20        6
    moran-plot               7       25        5
    moran-formula            6       20
    moran-trend              6       20
    geary-differences        6       20
    geary-outlier            7       25
    getis-ord-band           7       20
    getis-ord-three          7       20        8
    getis-ord-disagree       7       30       10
    inference-shuffle        7       25
    inference-exact          5       25
    scale-density            7       25        9
    scale-moran-k            6       20       11
    scale-geary-k            5       15       12
