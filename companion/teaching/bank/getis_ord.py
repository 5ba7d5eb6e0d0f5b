"""Questions on the Getis-Ord G."""

from companion.teaching.questions import Answer, Hint, Part, Question, Written, mistake

BINARY = "That is G with row-standardized weights. This part asks for binary ones."

CONCENTRATION = Question(
    id="getis-ord-band",
    title="Concentration within a distance",
    goal="Compute and test G on a distance band, and see why a shift changes it",
    minutes=20,
    givens=lambda draw: {
        "band": draw.band(1.02, 1.5),
        "shift": round(float(draw.y.max() * draw.rng.uniform(2, 5))),
    },
    posed=lambda s: abs(s.z_score) > 2.5 and abs(s.z_score - s.z_shifted) > 0.5,
    parts=(
        Part(
            prompt=r"""
            Link the {{ units }} whose centroids are within {{ band }} m (`band`), with binary
            weights. Compute

            $$G = \frac{\sum_{i \ne j} w_{ij} y_i y_j}{\sum_{i \ne j} y_i y_j},$$

            its expectation, and its z-score under randomization.
            """,
            answers=(
                Answer("G", "the Getis-Ord G", low=0, high=1),
                Answer("expected_G", "its expectation", low=0, high=1),
                Answer("z_score", "its z-score"),
            ),
            solution="""
            w = Graph.build_distance_band(gdf.centroid, band)
            result = cp.getis_ord_g(y, w, permutations=0)
            G, expected_G, z_score = result.statistic, result.expected, result.randomization.z
            """,
            figure="cp.plots.choropleth(gdf, y);",
            explanation="""
            $E[G] = S_0 / (n(n-1))$ is the share of all pairs that are neighbors, here
            {{ (100 * expected_G) | round(2) }}%. Those pairs hold {{ (100 * G) | round(2) }}% of
            the sum of products. $G$ means little until it is set beside its expectation.
            """,
            hints=(mistake("G", lambda s: s.getis_ord(s.within(s.band), "r").statistic, BINARY),),
        ),
        Part(
            prompt="Add {{ shift }} (`shift`) to every value. Find $G$ and its z-score again.",
            answers=(
                Answer("G_shifted", "G of y + shift", low=0, high=1),
                Answer("z_shifted", "its z-score"),
            ),
            solution="""
            shifted = cp.getis_ord_g(y + shift, w, permutations=0)
            G_shifted, z_shifted = shifted.statistic, shifted.randomization.z
            """,
            explanation="""
            For a shift $c$, each product becomes $y_i y_j + c (y_i + y_j) + c^2$. The last term is
            the same for all pairs and draws $G$ toward $E[G]$. The middle term rewards high values
            for having many neighbors, whatever those neighbors hold.
            """,
        ),
    ),
    written=Written(
        prompt="""
        What does the sign of your first z-score say? Why does the shift change G, when it would
        not change Moran's I? Name a kind of variable for which G is therefore unsuitable.
        """,
        rubric=(
            "Reads the sign as high values being near each other more (or less) than by chance.",
            "Says that G multiplies raw values, while I subtracts the mean first.",
            "Names a variable with an arbitrary zero or negative values, such as Celsius degrees.",
        ),
        model="""
        With z = {{ z_score }}, pairs of high values lie within the band
        {{ "more" if z_score > 0 else "less" }} often than chance would have it. I works on
        deviations from the mean, which a shift leaves alone. G multiplies the raw values, so it
        depends on where zero is: the same pattern now has z = {{ z_shifted }}. It is unsuitable
        for a scale with an arbitrary zero, such as degrees Celsius, and for residuals.
        """,
    ),
)

THREE = Question(
    id="getis-ord-three",
    title="Three statistics, one graph",
    goal="Compare I, C and G on the same weights, and explain how far they agree",
    minutes=20,
    core=4,
    variable="weak",
    givens=lambda draw: {"k": draw.neighbors(range(6, 11))},
    posed=lambda s: (
        s.z_I > 2.5 and s.z_C < 0 and min(abs(abs(z) - 1.96) for z in (s.z_C, s.z_G)) > 0.1
    ),
    parts=(
        Part(
            prompt="""
            Link each {{ unit }} to its {{ k }} nearest neighbors by centroid. With these weights,
            binary, compute Moran's $I$, Geary's $C$ and the Getis-Ord $G$.
            """,
            answers=(
                Answer("I", "Moran's I"),
                Answer("C", "Geary's C", low=0),
                Answer("G", "the Getis-Ord G", low=0, high=1),
            ),
            solution="""
            w = Graph.build_knn(gdf.centroid, k=k)
            moran = cp.moran(y, w, transform="b", permutations=0)
            geary = cp.geary(y, w, transform="b", permutations=0)
            getis_ord = cp.getis_ord_g(y, w, permutations=0)
            I, C, G = moran.statistic, geary.statistic, getis_ord.statistic
            """,
            explanation="""
            Each has its own scale, and its own value under randomness: {{ moran.expected }} for
            $I$, 1 for $C$, and $k/(n-1)$ = {{ getis_ord.expected }} for $G$.
            """,
            hints=(
                Hint(
                    "G is far below k/(n - 1), its expectation with binary weights. Were yours "
                    "row-standardized, perhaps by an earlier call to esda?",
                    lambda s: s.k / (len(s.gdf) - 1) / 3 > s.G,
                ),
            ),
        ),
        Part(
            prompt="""
            Put them on one scale: find the z-score of each under randomization, as the statistic
            minus its expectation, over its standard deviation.
            """,
            answers=(
                Answer("z_I", "the z-score of I"),
                Answer("z_C", "the z-score of C"),
                Answer("z_G", "the z-score of G"),
            ),
            solution="""
            z_I, z_C, z_G = moran.randomization.z, geary.randomization.z, getis_ord.randomization.z
            """,
            explanation="""
            Similar neighbors raise $I$ and lower $C$, so opposite signs are agreement. The sign
            for $G$ answers another question: whether the high values are the ones together.
            """,
            hints=(
                Hint(
                    "The z-scores of I and C have the same sign. Similar neighbors lower C.",
                    lambda s: s.z_I * s.z_C > 0,
                ),
            ),
        ),
    ),
    written=Written(
        prompt="""
        Do the three statistics agree, in direction and in strength? Explain why, from the way
        that each one scores a pair of neighbors.
        """,
        rubric=(
            "Judges by z-scores, and reads a positive I and a C below 1 as agreeing.",
            "Contrasts products of deviations (I), squared differences (C) and raw products (G).",
            "Reads G as being about high values together, and not about similarity as such.",
        ),
        model="""
        I (z = {{ z_I }}) and C (z = {{ z_C }}) both point to similar neighbors, and at the
        two-sided 5% level {{ "both are" if z_C < -1.96 else "only I is" }} significant. I rewards
        pairs on the same side of the mean, while C penalizes every gap, so a few extreme values
        weigh on them differently. G (z = {{ z_G }})
        {{ "finds" if z_G > 1.96 else "does not find" }}
        a concentration of high values. It multiplies raw values, so a cluster of low values earns
        little, and it also responds to how often the high values are chosen as neighbors.
        """,
    ),
)

DISAGREE = Question(
    id="getis-ord-disagree",
    title="Making I and G disagree",
    goal="Build a case in which I and G disagree, and explain it",
    minutes=30,
    core=6,
    givens=lambda draw: {"band": draw.band(1.02, 1.5)},
    posed=lambda s: (
        s.z_I > 3 and min(s.z_G, s.z_G_flipped) < -0.5 and max(s.z_G, s.z_G_flipped) > 2
    ),
    parts=(
        Part(
            prompt=r"""
            Link the {{ units }} whose centroids are within {{ band }} m (`band`), and use binary
            weights throughout. Find the z-scores of $I$ and $G$ under randomization. Then turn the
            variable upside down, as $\max(y) - y$, so that hot spots become cold spots, and find
            both again.
            """,
            answers=(
                Answer("z_I", "the z-score of I for y"),
                Answer("z_G", "the z-score of G for y"),
                Answer("z_I_flipped", "the z-score of I for max(y) - y"),
                Answer("z_G_flipped", "the z-score of G for max(y) - y"),
            ),
            solution="""
            w = Graph.build_distance_band(gdf.centroid, band)
            flipped = y.max() - y
            z_I = cp.moran(y, w, transform="b", permutations=0).randomization.z
            z_G = cp.getis_ord_g(y, w, permutations=0).randomization.z
            z_I_flipped = cp.moran(flipped, w, transform="b", permutations=0).randomization.z
            z_G_flipped = cp.getis_ord_g(flipped, w, permutations=0).randomization.z
            """,
            figure="""
            fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.5))
            cp.plots.choropleth(gdf, y, ax=left)
            cp.plots.choropleth(gdf, w.cardinalities, label="Neighbors", ax=right);
            """,
            explanation=r"""
            Flipping turns $z$ into $-z$, which leaves every product $z_i z_j$ as it was. For $G$,
            write $y_i = \bar y + z_i$. With $d_i$ neighbors at $i$, its numerator is
            $\sum_i \sum_j w_{ij} z_i z_j + 2 \bar y \sum_i d_i z_i + \bar y^2 S_0$. The first term
            is Moran's. The second changes sign in the flip. The correlation of $y$ with $d$ here
            is {{ y.corr(w.cardinalities) }}.
            """,
            hints=(
                mistake(
                    "z_I",
                    lambda s: s.moran(s.within(s.band), "r").randomization.z,
                    "That comes from row-standardized weights, the default for I. This part asks "
                    "for binary ones.",
                ),
            ),
            points=3,
        ),
    ),
    written=Written(
        prompt="""
        For which version of the variable do I and G disagree, and why? Then build a case of your
        own on a small grid, in a new code cell. Give its two z-scores, and say what you did to
        pull them apart.
        """,
        rubric=(
            "Names the version with opposite signs, and says that I treats high and low alike.",
            "Explains that G falls when the well-connected clusters are of low values.",
            "Builds a grid with non-negative values on which the two z-scores have opposite signs.",
            "Explains why that grid works.",
        ),
        model="""
        They disagree for {{ "y" if z_G < 0 else "the flipped variable" }}: I has z = {{ z_I }} and
        G has z = {{ [z_G, z_G_flipped] | min }}. I counts low beside low just as it counts high
        beside high. G is large only when high values meet, and in this version they tend to lie
        where {{ units }} have few neighbors. For a case of your own, take a 6 by 6 rook grid with
        10 in the outer ring and 9 inside. Like values touch, so I is positive. But the high values
        sit in the cells with the fewest neighbors, so G is below its expectation.
        """,
    ),
)

QUESTIONS = (CONCENTRATION, THREE, DISAGREE)
