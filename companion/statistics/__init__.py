"""One file for each statistic. Each supplies a similarity and a scale to one shared test."""
