# Written by: make refresh PAGES="p-values"
- code: e140fc6fb0
  starts: from itertools import permutations
- code: 4cbc8c0168
  starts: berlin = cp.datasets.berlin().dropna(subset="median_price")
  prints: |
    <figure>
- code: 791d407208
  starts: z = np.array([1, 2, 3, 4]) - 2.5
  prints: |
    deviations: [-1.5 -0.5  0.5  1.5] products: [ 0.75 -0.25  0.75]
    sum           -3.75  -3.25  -1.75  -0.75   0.75   1.25
    arrangements      2      4      6      6      4      2
- code: 2e7cf52bfe
  starts: road = Graph.build_contiguity(cp.simulate.grid(1, 4))
  prints: |
    0.083 from 24 maps
- code: dbcdffcee7
  starts: draws = result.permutation.null_distribution
  prints: |
    greater: 0.0244, less: 0.9757, two-sided: 0.0488
    companion's default: 0.0488
- code: 381cbb7108
  starts: weights = queen.to_W()
  prints: |
    p_sim <= 0.05 on 8.8% of random maps
- code: d604de5631
  starts: repeats = pd.DataFrame({
  prints: |2
               floor      sd  formula
    shuffles
    99        0.0100  0.0158   0.0155
    999       0.0010  0.0053   0.0049
    9999      0.0001  0.0015   0.0015
- code: e23da48c4d
  starts: 'np.random.seed(0)  # seaborn jitters with the global generator'
  prints: |
    <figure>
- code: 8fd276e668
  starts: print(round(result.statistic, 2), round(result.pvalue, 2))
  prints: |
    0.1 0.05
- code: d6c6f9773d
  starts: rates = cp.simulate.rejection_rates(
  prints: |
    standard error of a 5% rate: 0.011
    statistic     I     C    BW     G
    rho
    0.00       0.07  0.06  0.06  0.04
    0.15       0.33  0.28  0.20  0.06
    0.30       0.68  0.68  0.37  0.07
    0.60       1.00  1.00  0.91  0.19
- code: 7db4e56d84
  starts: ax = sns.lineplot(
  prints: |
    <figure>
- code: 14de54b15c
  starts: georgia = cp.datasets.georgia()
  prints: |
    <figure>
- code: aff6fae464
  starts: null = people.randomization
  prints: |2
              upper tail  lower tail
    promised
    0.050         0.0707      0.0028
    0.010         0.0310      0.0000
    0.001         0.0123      0.0000
- code: 8e2f6b72d1
  starts: print(round(1000 * fooled.iloc[2, 0]))
  prints: |
    12
- code: 9a0cb15b51
  starts: extreme, maps = 11 + 1, 999 + 1
  prints: |
    12 of 1000 maps, counting the real one
    one-sided 0.012, two-sided 0.024, error 0.0034
- code: 91a98678fa
  starts: big = lat2W(150, 150)
  prints: |
    n = 22500, I = 0.032, p = 0.001
- code: d7e8498aae
  starts: rng = np.random.default_rng(0)
  prints: |
    permutation      0.046
    free sampling    0.000
    dtype: float64
- code: d74ed0573e
  starts: ax = sns.ecdfplot(pvalues)
  prints: |
    <figure>
- code: 026308e350
  starts: found = {}
  prints: |
    cells
    36     0.33
    81     0.60
    144    0.84
    Name: power, dtype: float64
