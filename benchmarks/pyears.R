# Rates by month, age group and sex with survival::pyears, once per outcome.
# Usage: Rscript pyears.R FOLDER. Prints seconds, events and person-days; loading the data is not timed.
suppressMessages(library(survival))
folder <- commandArgs(trailingOnly = TRUE)[1]
people <- read.csv(file.path(folder, "people.csv"), stringsAsFactors = TRUE)
onsets <- read.csv(file.path(folder, "first_onsets.csv"), stringsAsFactors = TRUE)
months <- as.numeric(seq(as.Date("2010-01-01"), as.Date("2020-01-01"), by = "month"))
ages <- c(seq(0, 85, 5), 200) * 365.25

events <- 0
person_days <- 0
seconds <- system.time(for (outcome in levels(onsets$condition)) {
  own <- onsets[onsets$condition == outcome, ]
  onset <- own$onset_day[match(people$subject_id, own$subject_id)]
  days <- pmin(people$end_day, onset, na.rm = TRUE) - people$start_day + 1
  event <- !is.na(onset) & onset <= people$end_day
  at_risk <- days > 0
  start <- people$start_day[at_risk]
  month <- tcut(start, months)
  age <- tcut(start - people$birth_day[at_risk], ages)
  sex <- people$sex[at_risk]
  fit <- pyears(Surv(days[at_risk], event[at_risk]) ~ month + age + sex, scale = 1)
  events <- events + sum(fit$event)
  person_days <- person_days + sum(fit$pyears)
})[["elapsed"]]
cat(sprintf("%.3f %.0f %.0f\n", seconds, events, person_days))
