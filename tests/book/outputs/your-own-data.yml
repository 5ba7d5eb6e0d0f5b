# Written by: make refresh PAGES="your-own-data"
- code: b246d221e2
  starts: import tempfile
- code: d197a3da82
  starts: census = cp.datasets.georgia()
  prints: |
    Census of 1990

    FIPS;PctBach;PctPov
    13003;6,4;26,0
    13005;6,6;24,1
- code: 0f62df3262
  starts: 'with warnings.catch_warnings(record=True) as caught:'
  prints: |
    Left out 1 of the 159 rows in counties.gpkg, with no match in census.csv: '13001'.
- code: 75a30879ad
  starts: queen = cp.tables.build_weights(counties, "queen")
  prints: |
    158 counties, 0 islands
- code: be2dd35559
  starts: cp.plots.choropleth(counties, graduates, label="With a bachelor's degr
  prints: |
    <figure>
- code: f4d47314ee
  starts: result = cp.moran(graduates, queen, permutations=9999, rng=0)
  prints: |
    Moran's I = 0.2471
    n = 158, weights: row-standardized, tail: two-sided
    null           expected      sd     z        p
    normality       -0.0064  0.0493  5.14  <0.0001
    randomization   -0.0064  0.0483  5.25  <0.0001
    permutation     -0.0058  0.0482         0.0002
    pvalue is from 9,999 permutations
- code: bec0ec0094
  starts: rules = ("rook", "knn:4", "knn:8", "band")
  prints: |2
             neighbors  statistic     z
    weights
    rook          5.19       0.26  5.50
    knn:4         4.00       0.27  5.26
    knn:8         8.00       0.20  5.49
    band          4.53       0.25  4.64
- code: 379437c3fe
  starts: import contextlib
  prints: |
    PctBach, 158 units
    Neighbors: queen contiguity (units that share an edge or a corner)

                  statistic   expected       z       p
    Moran's I        0.2471    -0.0064    5.25   0.002
    Geary's C        0.7389     1.0000   -4.37   0.002
    Getis-Ord G     0.03778    0.03427    3.77   0.002
    BB joins            112      102.9    1.29   0.252
    WW joins            108      108.3   -0.04   1.000
    BW joins            205      213.8   -0.87   0.404

    p is two-sided, from 999 shuffles, seed 1. Weights are row-standardized for I
    and C, and binary for the rest.
    B is above the median, 9.4 (78 of 158 units), and W is the rest.

    Neighbors are more alike than chance would make them.
- code: fab7632d90
  starts: poverty = counties["PctPov"]
  prints: |
    mean of the local values: 0.5874; global I: 0.5874
    esda agrees: True
- code: c3734b1314
  starts: 'def local_pvalues(y, graph, rng, draws=9999):'
- code: e9f7641794
  starts: pvalues = local_pvalues(poverty, queen, np.random.default_rng(0))
  prints: |
    p <= 0.05: 51 counties; after control: 25
- code: d2578c7317
  starts: 'quadrant = np.array(["", "HH", "LH", "LL", "HL"])[lisa.q]  # esda numb'
  prints: |
    <figure>
- code: f60d622dbc
  starts: both = esda.Moran_BV(graduates, poverty, queen, permutations=0)
  prints: |
    bivariate I: -0.27; ordinary correlation: -0.40
- code: 7a4f7b62a7
  starts: 'try:'
  prints: |
    G needs amounts of 0 or more, but y is negative in 102 units (1, 2, 3, 5, 6 and 97 more). Pass the raw variable, not deviations or logs, or use Moran's I.
- code: ad116fc150
  starts: products = np.array([9, -1, 5, 5, -1, 9])
  prints: |
    [ 0.771 -0.086  0.429  0.429 -0.086  0.771] 0.371
- code: 493c66ce80
  starts: sales = cp.datasets.baltimore()
  prints: |
    Moran's I = 0.4582
    n = 211, weights: row-standardized, tail: two-sided
    null           expected      sd      z        p
    normality       -0.0048  0.0321  14.44  <0.0001
    randomization   -0.0048  0.0319  14.52  <0.0001
    permutation     -0.0049  0.0317          0.0002
    pvalue is from 9,999 permutations
- code: f59030b691
  starts: rng = np.random.default_rng(0)
  prints: |
    raw           8.3
    controlled    0.0
    dtype: float64
