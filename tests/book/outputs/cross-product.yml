# Written by: make refresh PAGES="cross-product"
- code: 0637981c98
  starts: from itertools import permutations, product
- code: e609cba33b
  starts: town = cp.simulate.grid(2, 3).set_axis(list("abcdef"))
  prints: |
    <figure>
- code: 3f8873d65d
  starts: print((W * A).sum())
  prints: |
    184.0
- code: 182af2e9b7
  starts: 'def three_sums(M):'
  prints: |
    S: 14, 28, 136; T: 840, 92736, 556416
    E = 14 x 840 / 30 = 392
- code: bab9d79704
  starts: cases = {
  prints: |
    <figure>
- code: 6e750f219b
  starts: cp.derivations.moments("gamma")
  prints: |
    E[Gamma] = S_0*T_0/(n*(n - 1))
    Var[Gamma] = S_1*T_1/(2*n*(n - 1)) + (-2*S_1 + S_2)*(-2*T_1 + T_2)/(4*n*(n - 2)*(n - 1)) + (S_0**2 + S_1 - S_2)*(T_0**2 + T_1 - T_2)/(n*(n - 3)*(n - 2)*(n - 1)) - E[Gamma]^2
- code: 96ed0fd9c4
  starts: 'shared = {2: 0, 1: 0, 0: 0}'
  prints: |
    S1 = 28, S2 = 136
    counted: 28 80 88
    formula: 28 80 88
- code: 12bab425bb
  starts: square = (
  prints: |
    formula:          mean 392.00, variance 10572.80
    720 arrangements: mean 392.00, variance 10572.80
- code: f07da84be9
  starts: exact = cp.geary(town["y"], rook, transform="b", permutations="exact")
  prints: |
    <figure>
- code: d5bbad8003
  starts: 'sums = cp.derivations.similarity_sums(lambda u, v: u * v)'
  prints: |
    Eq(Matrix([
    [T_0],
    [T_1],
    [T_2]]), Matrix([
    [                    m_1**2 - m_2],
    [                2*m_2**2 - 2*m_4],
    [4*m_1**2*m_2 - 8*m_1*m_3 + 4*m_4]]))
- code: 8ff5a6ec55
  starts: 'def z_score(W, A):'
- code: 49c2ef5771
  starts: similarities = [np.outer(z, z), np.subtract.outer(v, v) ** 2, np.outer
  prints: |2
             Γ  companion     esda
    I  11.9009    11.9009  11.9009
    C  -5.2623    -5.2623  -5.2623
    G  11.0456    11.0456  11.0456
- code: 6eac64bf13
  starts: 'expected, _ = cp.derivations.moments("bw").evaluate(n=6, nB=3, S0=14, '
  prints: |
    21/5 = 4.2 from 30 ordered pairs
- code: 8bbea21700
  starts: gaps = np.abs(np.subtract.outer(v, v))
  prints: |
    Z = -6.3 by formula, -5.9 by shuffling
- code: 65433b7a2e
  starts: size = sympy.Symbol("n")
  prints: |
    0
- code: fcd56cfd90
  starts: draws = np.random.default_rng(0).normal(size=(200_000, n))
  prints: |
    kurtosis: 2.141 simulated, 2.143 claimed
    variance: 0.0735 simulated, 0.0737 and 0.0737 by formula
