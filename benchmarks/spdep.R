# Times spdep by the rules in timing.py. Prints: statistic, seconds, whether they were scaled.
# Arguments: a CSV of links, a CSV of values, PERMUTATIONS, LONGEST, TURN.
suppressMessages(library(spdep))
arguments <- commandArgs(trailingOnly = TRUE)
links <- read.csv(arguments[1])
map <- read.csv(arguments[2])
permutations <- as.numeric(arguments[3])
longest <- as.numeric(arguments[4])
turn_length <- as.numeric(arguments[5])

nb <- structure(unname(split(links$neighbor, links$focal)), class = "nb")
rows <- nb2listw(nb, style = "W")
binary <- nb2listw(nb, style = "B")
colors <- factor(map$color)
tests <- list(
  moran = function(k) moran.mc(map$y, rows, k),
  geary = function(k) geary.mc(map$y, rows, k),
  join_counts = function(k) joincount.mc(colors, binary, k)
)

once <- function(test, k) system.time(test(k))[["elapsed"]]
turn <- function(test) {
  times <- c()
  while (sum(times) < turn_length) times <- c(times, once(test, permutations))
  mean(times)
}
for (name in names(tests)) {
  test <- tests[[name]]
  short <- min(once(test, 9), once(test, 9))
  seconds <- short + (once(test, 49) - short) * (permutations - 9) / 40
  scaled <- seconds > longest
  if (!scaled) seconds <- median(replicate(3, turn(test)))
  cat(name, seconds, scaled, "\n")
}
