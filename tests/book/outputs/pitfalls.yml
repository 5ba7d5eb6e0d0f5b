# Written by: make refresh PAGES="pitfalls"
- code: dd55baa247
  starts: import esda
- code: c62515d272
  starts: berlin = cp.datasets.berlin()
  prints: |
    <figure>
- code: d29c1af0f0
  starts: naive = cp.moran(copied, queen, rng=0)
  prints: |
    I = 0.656, p = 0.002
    13 different values in 140 neighborhoods
- code: 453d5dc0f4
  starts: 'for copies in (1, 3):'
  prints: |
    3 pairs: I = -0.33
    11 pairs: I = 0.64
- code: bbad327db7
  starts: 'boroughs = berlin["borough"].fillna("none")  # the unnamed pair is one'
  prints: |
    block shuffles average I = 0.66; p = 0.54
    neighborhoods' own medians: I = 0.099
- code: ed82b6380d
  starts: 'shuffles = {"neighborhoods": naive.permutation.null_distribution, "bor'
  prints: |
    <figure>
- code: 1e6f7c219d
  starts: grid = cp.simulate.grid(30)
  prints: |
    <figure>
- code: 8284f6f23a
  starts: line = np.polyval(np.polyfit(grid["col"], tilted, 1), grid["col"])
  prints: |2
            noise: I =  0.004, p = 0.784
     with a trend: I =  0.143, p = 0.002
    trend removed: I =  0.002, p = 0.882
- code: eeb3168318
  starts: columbus = cp.datasets.columbus()
  prints: |
    I of crime: 0.500; of the residuals: 0.222
- code: d527d4c49a
  starts: W, (n, r) = adjacent.sparse.toarray(), X.shape
  prints: |
    E[I]: usual -0.021, formula -0.033,
          simulated -0.034, spreg -0.033
    Z: usual 2.65, spreg 2.84; p = 0.005
- code: 03766bbff2
  starts: counties = cp.datasets.sids()
- code: 01ac750fe6
  starts: 'def false_alarms(test, maps, tail):'
  prints: |
    I of counts    0.76
    I of rates     0.11
    C of rates     0.19
    dtype: float64
- code: 84dc2080b3
  starts: fig, ax = plt.subplots()
  prints: |
    <figure>
- code: fd4b8146af
  starts: assert np.corrcoef(1 / births, borders.cardinalities)[0, 1] < -0.3
- code: 9d194259fd
  starts: 'np.random.seed(0)  # esda draws from NumPy''s global generator'
  prints: |
    raw rates: I = 0.231
    adjusted:  I = 0.249, two-sided p = 0.0006
- code: d96b38c21b
  starts: city = berlin.dropna(subset="borough")
- code: bf2ae935a9
  starts: rng = np.random.default_rng(0)
  prints: |2
              12    30    70
    min    -0.18  0.16  0.32
    median  0.10  0.38  0.47
    max     0.33  0.58  0.65
- code: 1cc6740d28
  starts: 'np.random.seed(0)  # seaborn jitters with the global generator'
  prints: |
    <figure>
- code: 3e227dbb64
  starts: rng = np.random.default_rng(1)
  prints: |
    <figure>
- code: 76b5f48537
  starts: 'for name, y in causes.items():'
  prints: |
    Influence: I = 0.49
    Shared environment: I = 0.50
- code: 7dbbc07d85
  starts: m = 25
  prints: |
    I = 0.9596, formula: 0.9596
- code: ac3516feec
  starts: wider = spreg.OLS(crime[:, None], columbus[["INC", "HOVAL", "DISCBD"]]
  prints: |
    I = 0.085, Z = 1.45, two-sided p = 0.15
- code: 4d44b7f926
  starts: 'flat = [cp.moran(y / births, borders, permutations=0).statistic for y '
  prints: |
    observed I = 0.23, p = 0.008
- code: 8150b5e01c
  starts: from scipy.stats import pearsonr
  prints: |
    rho = 0: significant in 6% of 1000 pairs
    rho = 0.9: significant in 53% of 1000 pairs
