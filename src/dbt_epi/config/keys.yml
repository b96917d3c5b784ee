# The one description of the configuration. `make schema` writes macros/config/description.sql and epi.schema.json
# from it, the command reads it as it is, and a test holds the manual's tables against it.
#
#   type       label, text, column, table, choice, boolean, integer, number or date; a list or mapping `of` another
#              rule; a group of the keys under `groups`; or an input, whose columns are under `inputs`
#   pattern    what else a choice may be, which `or` puts in words. A number's `or` is the one word that it may be
#   default    the value of a key that is left out. Where there is none to give, `unset` says what happens
#   names      what a label stands for: a condition, a code, an exposure, a stratum, a column of the mapping's table or
#              of the episodes (record_column), or a level of the stratum or column that is its key. `key_names` says
#              the same of a mapping's keys
#   holds      what a column of epi_cohort holds: an id, an age, a time, or a day of the calendar whatever `times` is
#   short      the key of a group that a bare value sets. `otherwise` is the rule for a value that is no mapping
#   or_list    a column that may also be a list of columns
#   item       what messages call an entry of a mapping
#   inherits   a key that is left out of this group takes its value from the study
#   later      came after format version 1, so epi__studies.settings shows it only where it is set
#   in_place_of  another key of the group. Just one of the two must be set
#   mistaken_as  other names that people give a variable, which would otherwise be passed over

shapes:
  days: &days {type: integer, min: 0, max: 1000000}
  age: &age {type: integer, min: 0, max: 2400}
  count: &count {type: integer, min: 0, max: 1000000000}
  unit: &unit
    type: choice
    of: [day, week, month, quarter, year, overall]
    pattern: (rolling )?([2-9]|1[0-9]|20) years
    or: N years or rolling N years, with N from 2 to 20
  conditions: &conditions {type: list, of: {type: label, names: condition}}
  levels: &levels {type: list, of: {type: label, names: level}, needs_items: true}
  strata: &strata {type: list, of: {type: label, names: stratum}, needs_items: true}
  where: &where
    type: mapping
    of: {type: group, group: number_test, needs_items: true, otherwise: *levels}
    key_names: column
    default: {}
    help: 'The rows to use: {column: [values]}, or {column: {at_least: number}}.'
  bound: &bound {type: number, min: -1.0e+15, max: 1.0e+15}
  offset: &offset {type: integer, min: -1000000, max: 1000000, unset: no bound}
  neighbour: &neighbour {type: group, group: neighbour, later: true}
  code_list: &code_list
    type: group
    group: code_list
    otherwise: {type: list, of: {type: label, names: code}, needs_items: true}
  looked_for: &looked_for {type: mapping, of: {<<: *days, or: ever}, key_names: condition, later: true}
  moment: &moment {type: group, group: moment, short: at}
  strata_names: &strata_names {type: list, of: {type: label, names: stratum}, default: []}

groups:
  variables:
    epi_subjects: {type: input, input: subjects, group: table, help: One row per person.}
    epi_observation_periods:
      {type: input, input: observation_periods, group: table, help: When an event would have been seen.}
    epi_episodes: {type: input, input: episodes, group: episodes_table, help: 'What happened to each, and when.'}
    epi_exposures: {type: input, input: exposures, group: exposures_table, help: Treatments and other changing states.}
    epi_deaths: {type: input, input: deaths, group: table, help: Deaths that are in a table of their own.}
    epi_omop: {type: group, group: omop, help: 'An OMOP CDM, in place of subjects, periods and episodes.'}
    epi_cohort:
      type: group
      group: cohort
      help: 'One table with an entry, an exit and what happened, in place of the four inputs.'
      mistaken_as: [epi_table, epi_patients]
    epi_case_list:
      type: input
      input: case_list
      group: case_list_table
      help: 'Cases, for rates over a census.'
      mistaken_as: [epi_cases, epi_caselist]
    epi_populations:
      type: input
      input: populations
      group: populations_table
      help: 'People by year, age and any other columns.'
      mistaken_as: [epi_census]
    epi_life_table:
      type: input
      input: life_table
      group: life_table_table
      help: 'The death rates of the general population, for net survival.'
      mistaken_as: [epi_popmort, epi_ratetable, epi_rate_table]
    epi_labels:
      type: mapping
      of: {type: mapping, of: {type: label}, otherwise: {type: list, of: {type: number, min: -1.0e+15, max: 1.0e+15}, needs_items: true}}
      key_names: stratum
      default: {}
      help: 'New labels for the values of a column, or the numbers at which to cut it.'
    epi_definitions:
      type: mapping
      of: {type: group, group: definition}
      item: definition
      default: {}
      help: 'Conditions that are made from coded records, by name.'
      mistaken_as: [epi_case_definitions]
    epi_studies:
      type: mapping
      of: {type: group, group: study}
      item: study
      default: {}
      unset: one study, `main`, with the defaults
      help: The studies, by name.
      mistaken_as: [epi_study, epi_studys]
    epi_study_macros:
      type: list
      of: {type: label}
      default: []
      help: 'In dbt, macros of your project that print more studies as YAML.'
      mistaken_as: [epi_studies_from, epi_study_files]
    epi_study_macro_keys:
      type: list
      of: {type: label}
      unset: any
      help: 'The keys that those studies may set. Models that only other keys need are switched off.'
    epi_only_studies:
      type: list
      of: {type: label}
      unset: all
      help: 'The studies to build, with those that they need.'
      mistaken_as: [epi_only_study, epi_only]
    epi_on_bad_study:
      type: choice
      of: [error, skip]
      default: error
      help: 'Whether a study with a mistake stops the run, or is left out of it.'
      mistaken_as: [epi_on_bad_studies]
    epi_maps:
      type: mapping
      of: {type: group, group: map, short: file}
      default: {}
      help: 'The boundaries of a stratum, for maps in the report: {county: counties.geojson}.'
      mistaken_as: [epi_boundaries]
    epi_as_of_date:
      {type: date, unset: today (UTC), help: Nothing is observed after it., mistaken_as: [epi_as_of, epi_end_date]}
    epi_reporting_lag_days:
      <<: *days
      default: 0
      help: A calendar interval that ends in this many days up to the as-of date is not complete.
      mistaken_as: [epi_reporting_lag, epi_lag_days]
    epi_allowed_gap_days:
      <<: *days
      default: 0
      help: A gap this short between observation periods counts as observed.
      mistaken_as: [epi_allowed_gap, epi_gap_days]
    epi_death_grace_days:
      <<: *days
      default: 0
      help: A death this soon after the last observed day is still observed.
      mistaken_as: [epi_death_grace, epi_grace_days]
    epi_on_bad_rows:
      type: choice
      of: [error, warn]
      default: error
      help: Whether rows that cannot be used stop the run, or are left out.
      mistaken_as: [epi_bad_rows]
    epi_min_cell_count:
      <<: *count
      unset: 'off'
      help: Counts from 1 to below this are hidden.
      mistaken_as: [epi_min_count, epi_min_cell_size, epi_minimum_cell_count, epi_min_cell, epi_cell_count]
    epi_round_counts_to:
      <<: *count
      unset: 'off'
      help: Counts are rounded to a multiple of this.
      mistaken_as: [epi_rounding, epi_round, epi_round_to, epi_round_counts]
    epi_hide_zeros:
      {type: boolean, default: false, help: Whether a count of 0 is hidden like a small one., mistaken_as: [epi_hide_zeroes]}
    epi_exact_estimates_from:
      <<: *count
      min: 10
      unset: 'off'
      help: 'Estimates that combine cells come from exact counts, to three digits, if they rest on this many events.'
      mistaken_as: [epi_exact_estimates]
    epi_history: {type: boolean, default: false, help: Whether every version of each rate is kept.}
    epi_stop_on: {type: list, of: {type: label, names: issue}, default: [], help: Warnings that stop the run as errors do.}
    epi_max_cells:
      {type: integer, min: 1, max: 1000000000000000, default: 500000000, help: The most cells of all studies together.}

  map:
    file: {type: text, required: true, help: 'A GeoJSON, TopoJSON or shapefile.'}
    property: {type: label, unset: the one that matches most labels, help: The property that holds the labels.}
    name: {type: label, unset: the likeliest, help: The property that holds the names of the areas.}

  table: &table
    from: {type: table, required: true, help: 'A model, seed, source or file.'}
    columns:
      type: mapping
      of: {type: column}
      default: {}
      help: The table's own name for each of the package's columns, or null to ignore one.
    where: *where
  episodes_table:
    <<: *table
    columns:
      type: mapping
      of: {type: column, or_list: true}
      default: {}
      help: The table's own name for each of the package's columns, or null to ignore one. condition may be a list.
    condition: &fixed_condition {type: label, names: condition, help: The condition of every row that has a date.}
  exposures_table:
    <<: *table
    exposure: {type: label, names: exposure, help: The exposure of every row that has a date.}
    priority:
      type: list
      of: {type: label}
      needs_items: true
      unset: the latest start wins
      help: 'Levels, of which the first wins where rows overlap.'
  case_list_table:
    <<: *table
    condition: *fixed_condition
    constants: &constants
      type: mapping
      of: {type: label}
      default: {}
      help: 'Columns that the table lacks, each with the value of every row: {sex: Male}.'
    covers: {type: label, help: 'The period that each row is for: week, month or N years.'}
  populations_table:
    <<: *table
    constants: *constants
    covers: {type: label, help: 'N years, where each row is for that many from its year.'}
  life_table_table:
    <<: *table
    constants: *constants
    holds:
      {type: choice, of: [rate, probability], unset: rate, help: 'What the cells of a table with a column per year, age or sex are.'}
    per: {type: number, min: 1, max: 1000000, default: 1, help: 'The people that its figures are per, such as 1000.'}

  number_test:
    at_least: {<<: *bound, help: The lowest number that fits.}
    above: {<<: *bound, help: Only higher numbers fit.}
    at_most: {<<: *bound, help: The highest number that fits.}
    below: {<<: *bound, help: Only lower numbers fit.}

  omop:
    source: {type: label, help: The dbt source that declares the tables.}
    episodes:
      type: choice
      of: [condition_occurrence, condition_era, cohort]
      default: condition_occurrence
      help: The table that holds the episodes.
    results_source: {type: label, unset: as `source`, help: The dbt source that declares `cohort`.}
    birth_from_observation:
      {type: boolean, default: false, help: Whether a partly known birth moves to the first day observed within it.}

  cohort:
    from: {type: table, required: true, help: 'A model, seed, source or file.'}
    id: {type: label, names: column, holds: id, unset: the row's number in a file or frame, help: The person.}
    where: *where
    times:
      type: choice
      of: [dates, decimal_years, days, weeks, months, years]
      default: dates
      help: 'How times are written: as days of the calendar, or as durations since the origin.'
    entry: {type: label, names: column, holds: time, unset: 0 for a duration, help: When observation starts.}
    exit: {type: label, names: column, holds: time, required: true, help: When it ends. An empty date means it goes on.}
    origin: {type: label, names: column, holds: day, unset: 1901-01-01, help: The day from which durations count.}
    birth: {type: label, names: column, holds: day, help: The day of birth.}
    age: {type: label, names: column, holds: age, help: 'Age in years at the origin, or else at the first entry.'}
    death: {<<: *moment, help: 'When the subject died: a column, or `at` and `where`.'}
    events: {type: mapping, of: *moment, key_names: condition, default: {}, help: 'Conditions, each given as `death` is.'}
    exposures: {type: mapping, of: *moment, key_names: exposure, default: {}, help: Exposures that start then and go on.}
    merge_rows: {type: boolean, default: false, help: 'Whether the rows of one id are one row, as with a row per visit.'}
  moment:
    at: {type: label, names: column, holds: time, unset: the exit, help: The column that says when.}
    where: {<<: *where, help: 'The rows on which it happened: {column: [values]}.'}

  definition:
    codes: {<<: *code_list, help: The codes of the records that count.}
    except: {<<: *code_list, help: Codes whose records meet no rule.}
    rules:
      {type: list, of: {type: group, group: rule}, needs_items: true, unset: any one record, help: Any one is enough.}
    onset:
      {type: choice, of: [confirmed, first], default: confirmed, help: Whether a case starts at a chain's last record or its first.}
    lasts_days: {<<: *days, min: 1, unset: for good, help: How long each qualifying record keeps the condition going.}
    use_record_end: {type: boolean, default: false, help: Whether a qualifying record's own end_date says that instead.}
    ended_by: {<<: *code_list, help: Codes whose records end the condition.}
    coding: {type: choice, of: [icd10], later: true, unset: codes as written, help: The system whose spellings of a code are one.}
    near: {<<: *neighbour, help: The default of its rules.}
    not_near: {<<: *neighbour, help: The default of its rules.}
    lasts_from:
      {type: choice, of: [last, first], default: last, later: true, help: The record of a chain from which lasts_days counts.}
    grace_days: {<<: *days, default: 0, later: true, help: How much longer each qualifying record keeps the condition going.}
    stockpile: {type: boolean, default: false, later: true, help: Whether a record's days wait for those of earlier ones to run out.}
    separate: {type: boolean, default: false, later: true, help: Whether episodes that overlap or touch stay apart.}
  rule:
    codes: {<<: *code_list, unset: the definition's, help: The codes of the records that count.}
    where: {<<: *where, key_names: record_column, help: 'The records that count: {column: [values]}.'}
    count: {type: integer, min: 1, max: 10, default: 1, help: How many records are needed.}
    within_days: {<<: *days, unset: any, help: The most days from the first of them to the last.}
    apart_days: {<<: *days, min: 1, default: 1, help: The fewest days from each of them to the next.}
    near: {<<: *neighbour, unset: the definition's, help: A record counts only if the subject has such a record near it.}
    not_near: {<<: *neighbour, unset: the definition's, help: A record counts only if the subject has no such record near it.}
  neighbour:
    codes: {<<: *code_list, required: true, help: The codes of the other record.}
    where: {<<: *where, key_names: record_column, help: What else it must fit.}
    from_day: {<<: *offset, help: It lies at least this many days after the record. Negative days are before it.}
    to_day: {<<: *offset, help: It lies at most this many days after the record.}
  code_list:
    from: {type: table, help: A table of patterns.}
    column: {type: label, names: column, default: code, help: Its column that holds them.}
    where: *where
    descendants_of: {type: list, of: {type: label}, needs_items: true, help: 'OMOP concepts, with all below them.'}

  outcome:
    title: {type: text, later: true, unset: the name, help: What the report calls the outcome.}
    deaths_from: {type: label, later: true, help: 'The outcome that is death from this disease, for its lifetime risk.'}
    conditions: &own_conditions
      {<<: *conditions, needs_items: true, unset: the outcome's name, help: The conditions that make up the outcome.}
    include:
      {type: mapping, of: *levels, key_names: stratum, later: true, help: 'In a census study, the only cases and people that count for it.'}
    within_years:
      {type: integer, min: 1, max: 200, later: true, help: 'With prevalence, a case counts only before this anniversary of its onset.'}
    is_death: &is_death
      {type: boolean, default: false, later: true, help: 'Whether the outcome is a death, which the report calls mortality.'}
    duration_days: &duration_days {<<: *days, min: 1, help: 'How long an episode with no end lasts, onset included.'}
    washout_days: &washout_days {<<: *days, help: Days after an episode's end until the subject is at risk again.}
    repeat_events: &repeat_events {type: boolean, default: true, help: Whether risk goes on after a first event.}
    excluded_by: &excluded_by {<<: *conditions, default: [], help: Conditions that pause time at risk while they last.}
    censored_by: &censored_by {<<: *conditions, default: [], help: Conditions that end follow-up.}
    competing: &competing {<<: *conditions, default: [], help: Conditions that rule the outcome out.}

  study:
    start_date: {type: date, unset: the first day observed, help: The first day studied.}
    end_date: {type: date, unset: the last day observed, help: The last day studied.}
    intervals: {type: list, of: *unit, needs_items: true, default: [year, overall], help: The units of time to report.}
    time_scale:
      type: choice
      of: [calendar, follow_up]
      default: calendar
      help: Whether time is the calendar's, or counted from each subject's entry.
    include:
      {type: mapping, of: *levels, key_names: stratum, default: {}, help: 'The values to keep of columns, exposures and definitions.'}
    min_age: {<<: *age, help: The lowest age studied.}
    max_age: {<<: *age, help: The highest age studied.}
    prior_observation_days: {<<: *days, default: 0, help: Unbroken observation needed before a day counts.}
    target: {type: group, group: target, short: condition, help: A condition whose episodes open the days studied.}
    age_groups: {type: list, of: *age, help: The ages at which a new group starts.}
    strata: {type: list, of: *strata, default: [], help: 'Names to split by, or lists of names to cross.'}
    at_entry:
      {type: list, of: {type: label, names: stratum}, later: true, help: Names in strata that keep the level of a subject's entry.}
    case_strata:
      {type: list, of: {type: label, names: stratum}, later: true, help: 'Names in strata that only the case list has, such as stage.'}
    outcomes:
      type: mapping
      of: {type: group, group: outcome, inherits: true}
      item: outcome
      key_names: condition
      needs_items: true
      otherwise: {<<: *conditions, needs_items: true}
      unset: every condition
      help: A list of conditions, or names with their keys.
    person_time_interval: {<<: *unit, unset: the first of `intervals`, help: The unit of epi__person_time.}
    prevalence: {type: boolean, default: false, later: true, help: Whether a census study gets point prevalence.}
    prevalence_point:
      {type: choice, of: [start, middle, end], default: start, help: The day of each interval for point prevalence.}
    full_contribution:
      {type: boolean, default: false, help: Whether period prevalence counts only those present on every day.}
    rate_per:
      {type: number, min: 0.000001, max: 1000000000000, default: 100000, help: The person-time that rates refer to.}
    time_unit: {type: choice, of: [day, week, month, year], default: year, help: The unit of person-time.}
    confidence: {type: number, min: 0.5, max: 0.999, default: 0.95, help: The level of all limits.}
    cumulative_incidence:
      {type: boolean, unset: true on the follow-up scale, help: Whether the study gets risk curves.}
    standard_population:
      type: group
      group: standard
      otherwise: {type: choice, of: [esp2013, who2000, us2000, segi, esp1976, nordic2000], or: '{from: table}'}
      help: The ages to which rates are standardized.
    compare:
      type: mapping
      of: {type: label, names: level}
      key_names: stratum
      default: {}
      help: The reference level of each name whose rates are compared.
    adjust_for: {<<: *strata, later: true, unset: '[age_group]', help: The names that the adjusted rate ratio adjusts for.}
    correct_unknown_age:
      {type: boolean, default: false, later: true, help: Whether standardized rates are scaled up for events of unknown age.}
    title: {type: text, later: true, unset: the name, help: What the report calls the study.}
    age_unit: {type: choice, of: [year, month], default: year, later: true, help: The unit of age limits and groups.}
    week_start:
      type: choice
      of: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]
      default: monday
      later: true
      help: The first day of a week.
    year_start_month: {type: integer, min: 1, max: 12, default: 1, later: true, help: The first month of a year.}
    whole_weeks:
      {type: boolean, default: false, later: true, help: Whether a census study's edges move to the nearest start of a week.}
    denominator:
      type: choice
      of: [cohort, census]
      later: true
      unset: cohort if there are subjects
      help: Whether person-time comes from following subjects, or from populations.
    expected_from:
      {type: group, group: expected_from, short: study, later: true, help: The study whose rates give expected events.}
    trend:
      type: group
      group: trend
      otherwise: {type: boolean}
      default: false
      later: true
      help: Whether the study gets an annual percent change.
    alerts:
      {type: group, group: alerts, otherwise: {type: boolean}, later: true, help: Whether counts are held against past years.}
    deaths: {type: label, later: true, help: 'The outcome that is death from any cause, for life expectancy.'}
    lifetime_risk:
      {type: boolean, default: false, later: true, help: Whether a census study's other outcomes get risks by age.}
    risk_by_age:
      type: list
      of: {type: integer, min: 0, max: 200}
      needs_items: true
      later: true
      help: The ages, in years, from which a cohort study gets risks with age as the time scale.
    flows: {type: boolean, default: false, later: true, help: Whether a calendar cohort study counts why prevalence moved.}
    net_survival:
      type: group
      group: net_survival
      otherwise: {type: boolean}
      default: false
      later: true
      help: Whether survival is set against that of epi_life_table.
    # On a study, these are the defaults of its outcomes.
    conditions: *own_conditions
    is_death: *is_death
    duration_days: *duration_days
    washout_days: *washout_days
    repeat_events: *repeat_events
    excluded_by: *excluded_by
    censored_by: *censored_by
    competing: *competing

  target:
    condition: {type: label, names: condition, help: Each of its episodes opens a window.}
    conditions:
      {<<: *conditions, needs_items: true, later: true, in_place_of: condition, help: 'In place of condition, the arms to compare.'}
    from_day: {<<: *days, default: 0, help: The window opens this many days after the onset.}
    to_day: {<<: *days, unset: the episode's end, help: The window closes this many days after the onset.}
    days_after_end: {<<: *days, unset: the episode's end, help: The window closes this many days after the end.}
    new_only: {type: boolean, default: false, help: Whether only episodes that start on an eligible day count.}
    first_only: {type: boolean, default: false, help: Whether only a subject's first episode counts.}
    onset_from: {type: date, later: true, help: Only episodes that start on or after this day count.}
    onset_to: {type: date, later: true, help: Only episodes that start on or before this day count.}
    anchor: {type: choice, of: [onset, end], default: onset, later: true, help: What from_day and to_day count from.}
    washout_days: {<<: *days, later: true, help: An episode counts only after more days than this since an earlier one ended.}
    requires: {<<: *looked_for, help: 'Conditions that the subject must have had, each within so many days of the onset, or ever.'}
    excludes: {<<: *looked_for, help: 'Conditions that the subject must not have had, each within so many days of the onset, or ever.'}
    ends_at: {<<: *conditions, later: true, help: Conditions whose next onset closes the window.}
    ends_at_switch: {type: boolean, default: true, later: true, help: Whether the onset of another arm closes the window.}
    each_episode: {type: boolean, default: false, later: true, help: Whether every episode is followed as a subject of its own.}

  standard:
    from: {type: table, input: standard, required: true, help: A table with age_from and population.}
    by: {<<: *strata_names, later: true, help: Its further columns that the weights differ by.}

  expected_from:
    study: {type: label, required: true, help: The study whose rates are the reference.}
    by: {<<: *strata_names, help: What those rates differ by besides age.}

  trend:
    joinpoints: {type: integer, min: 1, max: 3, required: true, help: The most bends that a trend may have.}

  net_survival:
    standard: {type: choice, of: [icss1, icss2, icss3], help: The weights of the ages at entry.}
    period:
      {type: list, of: {type: integer, min: 1000, max: 9999}, needs_items: true, unset: every year, help: The first and last year whose days count.}

  alerts:
    years: {type: integer, min: 1, max: 50, default: 5, help: Years of baseline.}
    window: {type: integer, min: 0, max: 25, unset: '3 weeks, 1 month', help: Intervals either side of the time of year.}
    false_alarm_rate: {type: number, min: 0.000001, max: 0.5, default: 0.01, help: The nominal rate of false alerts.}
    min_events: {<<: *count, default: 5, help: Events needed in an interval and the three before it.}

# The columns of each input. Of two dates, the first is the earlier. A mapping may fix the one that is `fixable`.
# `read_as` is how a file's cells are read, where the type doesn't say it all. One that is `only_with` a key of a study
# is a further column like any other while no study sets that.
inputs:
  subjects:
    subject_id: {type: id, required: true, help: The person.}
    birth_date: {type: date, read_as: birth, help: Needed for ages.}
    death_date: {type: date, help: 'Ends observation, and is an episode of the condition death.'}
    birth_year: {type: number, read_as: measure, only_if_mapped: true, help: Stands in for a missing birth_date.}
    sex: {type: label, read_as: label_or_missing, help: 'A stratum, as any further column can be.'}
  observation_periods:
    subject_id: {type: id, required: true, help: The person.}
    start_date: {type: date, required: true, help: The first day observed.}
    end_date: {type: date, help: The last day observed. Null if still observed.}
  episodes:
    subject_id: {type: id, required: true, help: The person.}
    condition: {type: label, names: condition, required: true, fixable: true, help: What happened.}
    onset_date: {type: date, required: true, help: The first day.}
    end_date: {type: date, help: The last day. Null if it has not ended.}
    days: &days_column
      {type: number, read_as: days, only_if_mapped: true, help: 'How long a row with no end_date lasts, as days of supply.'}
  exposures:
    subject_id: {type: id, required: true, help: The person.}
    exposure: {type: label, names: exposure, required: true, fixable: true, help: Its name as a stratum.}
    level: {type: label, names: level, default: exposed, help: Such as a dose.}
    start_date: {type: date, required: true, help: The first day.}
    end_date: {type: date, help: The last day. Null if it has not ended.}
    days: *days_column
  deaths:
    subject_id: {type: id, required: true, help: The person.}
    death_date: {type: date, required: true, help: The earliest of a subject's counts.}
  case_list:
    condition: {type: label, names: condition, required: true, fixable: true, help: What the case is of.}
    onset_date: {type: date, read_as: onset, help: 'When it started. This or year is needed.'}
    year: {type: number, read_as: measure, help: The year in which it started.}
    month: {type: number, read_as: month, only_if_mapped: true, help: 'The month of that year, from 1 to 12.'}
    week: {type: number, read_as: week, only_if_mapped: true, help: The ISO week of that year.}
    age: {type: age, help: 'Completed years, or the label of a band.'}
    age_unit: {type: label, read_as: label_or_missing, only_if_mapped: true, help: 'What age is in: day, week, month or year.'}
    birth_date: {type: date, read_as: birth, help: Gives the age where there is none.}
    count: {type: number, read_as: count, default: 1, help: How many cases the row stands for.}
    end_date: {type: date, only_with: prevalence, help: 'The last day with it, as at death. Null if it goes on.'}
  populations:
    year: {type: number, read_as: measure, required: true, help: The calendar year.}
    population: {type: number, read_as: population, required: true, help: People at its middle.}
    person_years:
      {type: number, read_as: population, only_if_mapped: true, help: 'Those of the whole period, in place of population.'}
    age_from: {type: age, help: 'The lowest age of the band, or its label.'}
  life_table:
    year: {type: number, read_as: measure, help: The calendar year.}
    age: {type: age, help: 'Completed years, or the label of a band.'}
    rate: {type: number, read_as: mortality, help: Deaths per person-year. This or probability is needed.}
    probability: {type: number, read_as: mortality, help: That of dying within the year.}
    sex: {type: label, read_as: label_or_missing, help: 'Must equal the subject''s, as any further column must.'}
  standard:
    age_from: {type: number, required: true, help: The band's lowest age.}
    population: {type: number, required: true, help: People in the band.}

# The inputs whose further columns can be strata.
with_strata: [subjects, case_list, populations, life_table]

# The columns that are read of each OMOP table, under the package's names.
omop_tables:
  person: {subject_id: person_id, gender: gender_concept_id, year: year_of_birth}
  death: {subject_id: person_id, death_date: death_date}
  observation_period:
    {subject_id: person_id, start_date: observation_period_start_date, end_date: observation_period_end_date}
  condition_occurrence:
    subject_id: person_id
    condition: condition_concept_id
    onset_date: condition_start_date
    end_date: condition_end_date
  condition_era:
    subject_id: person_id
    condition: condition_concept_id
    onset_date: condition_era_start_date
    end_date: condition_era_end_date
  cohort:
    subject_id: subject_id
    condition: cohort_definition_id
    onset_date: cohort_start_date
    end_date: cohort_end_date
  concept_ancestor: {ancestor: ancestor_concept_id, descendant: descendant_concept_id}

# What epi__data_issues can hold. The detail of one that is `general` tells of no subject, so it may always be shown.
# One that is `loud` is a warning of dbt's own too, and so fails a run under --warn-error.
issues:
  missing_value: {severity: error, help: A value that is needed is empty.}
  invalid_date: {severity: error, help: A date can't be read.}
  end_before_start: {severity: error, help: An end comes before its start.}
  death_before_birth: {severity: error, help: A death comes before the birth.}
  duplicate_subject: {severity: error, help: Rows of one subject disagree.}
  overlapping_exposure: {severity: error, help: Two levels of an exposure start on the same day.}
  invalid_number: {severity: error, help: 'A count, age, year, population or number of days can''t be used.'}
  duplicate_population: {severity: error, help: Rows of the populations differ only in their population.}
  duplicate_rate: {severity: error, help: Rows of the life table differ only in their rate.}
  total_row: {severity: error, help: A row of totals would count everyone twice.}
  unknown_subject: {severity: warning, help: 'An id is not among the subjects, so its rows are ignored.'}
  episode_before_birth: {severity: warning, help: An episode starts before the subject's birth.}
  episode_after_death: {severity: warning, help: An episode starts after the subject's death.}
  implausible_age: {severity: warning, help: A subject is observed past the age of 120.}
  mixed_case: {severity: warning, help: 'Labels differ only in case, and are counted apart.'}
  unmatched_value: {severity: warning, general: true, help: A value in the configuration matches nothing in the data.}
  open_episode: {severity: warning, help: 'An episode never ends, so its washout never starts.'}
  onset_on_first_day:
    {severity: warning, help: 'An episode starts on the first day of observation, so it may not be a new case.'}
  stale_input: {severity: warning, help: 'Periods are open, but nothing started in the last 90 days.'}
  empty_study: {severity: warning, general: true, help: No one is in a study's population.}
  death_after_observation: {severity: warning, help: 'A death falls just after observation ends, so no study counts it.'}
  placeholder_date: {severity: warning, help: A date is one that systems write where they have none.}
  undated_death: {severity: warning, help: 'A death has no date, so the subject counts as alive.'}
  onset_on_exit:
    {severity: warning, general: true, help: 'Everyone has a condition on their last day: an exit lacks its status.'}
  reserved_label: {severity: warning, general: true, help: 'A label is (all), and would pass for a total.'}
  ignored_key: {severity: warning, general: true, help: A key is set and has no effect.}
  late_entry: {severity: warning, help: 'Some come to be at risk only after entry, and are on no risk curve.'}
  duration_unused:
    {severity: warning, general: true, help: 'Most episodes end on their first day, so duration_days does not apply.'}
  near_miss:
    {severity: warning, loud: true, general: true, help: 'A definition misses codes that differ only in spelling, as coding: icd10 would not.'}
  undated_event:
    {severity: warning, loud: true, help: 'A row has an event and no time for it, so the event is not counted.'}
  future_date:
    {severity: warning, loud: true, help: 'An onset or a death is after the day of the run, so it is not counted.'}
  death_as_episode:
    {severity: warning, loud: true, help: 'A subject has an episode of death and no death date, and so stays at risk.'}
  clock_restarted:
    {severity: warning, loud: true, help: 'start_date cuts into observation, so for some, day 0 is not their entry.'}
  prevalent_users:
    {severity: warning, loud: true, help: 'Some episodes that are followed as new come soon after an earlier one.'}
  later_episodes:
    {severity: warning, loud: true, help: 'Only each subject''s first episode is followed, and others would count.'}
  censored_before_entry:
    {severity: warning, loud: true, help: 'Some are never at risk, as what censors them came before their entry.'}
  repeats_ignored:
    {severity: warning, help: 'An event of epi_cohort recurs, and only a subject''s first is counted.'}
  rounded_durations:
    {severity: warning, loud: true, general: true, help: 'Durations are so short that whole days change the person-time.'}
  missing_deaths:
    {severity: warning, loud: true, general: true, help: 'OMOP''s death table is declared and not there, so nobody dies.'}
  immortal_time:
    {severity: warning, general: true, help: 'A backdated definition is a stratum or target, whose rates are then too low.'}
  looks_ahead:
    {severity: warning, general: true, help: 'A definition that reads later records decides who is followed, or in which group.'}
  numeric_codes:
    {severity: warning, loud: true, general: true, help: 'Codes are stored as numbers, which have lost their zeros.'}
  not_a_number:
    {severity: warning, loud: true, help: 'Rows are left out, as they have text in a column that is tested as a number.'}
  hidden_total:
    {severity: warning, loud: true, general: true, help: 'One label of the populations holds the sum of others, so people count twice.'}
  overlapping_bands:
    {severity: warning, loud: true, general: true, help: 'Two age bands overlap, so some are counted twice.'}
  uneven_bands:
    {severity: warning, loud: true, general: true, help: 'Some people are in a wider band than others, which a study cuts.'}
  no_population: {severity: warning, loud: true, help: Cases fall where there are no people.}
  more_cases_than_people:
    {severity: warning, loud: true, help: An outcome has more cases in a year than there are people.}
  counts_by_period:
    {severity: warning, loud: true, general: true, help: 'Each count seems to be for a whole period, and is taken for its first day.'}
  unknown_age:
    {severity: warning, loud: true, help: Standardized or expected figures leave out events of unknown age.}
  wide_age_groups:
    {severity: warning, loud: true, general: true, help: Age groups are too wide for life expectancy or lifetime risk.}
  no_life_table:
    {severity: warning, loud: true, help: 'Subjects have no birth date, or no rows in the life table, and are left out of net survival.'}
  implausible_rate:
    {severity: warning, loud: true, general: true, help: The life table does not seem to hold deaths per person-year.}
  life_table_carried:
    {severity: warning, loud: true, general: true, help: The life table does not reach the years or ages of the subjects.}
  population_carried: {severity: warning, general: true, help: A year takes the population of another.}
  study_skipped:
    {severity: warning, general: true, help: 'A study has a mistake, and is left out of this run.'}
  input_shrank: {severity: warning, loud: true, help: 'An input, or one of its tables, has over 10% fewer rows than in the last finished run.'}
  input_grew: {severity: warning, help: 'The case list, or one of its tables, has over 50% more rows than in the last finished run.'}
  stale_table: {severity: warning, help: 'One table of an input stops while the others go on, which makes rates too low.'}
  empty_year: {severity: warning, general: true, help: 'A year has no row in the case list, and counts as one without cases.'}
  repeated_case: {severity: warning, help: 'Cases are listed more than once under one id, and each row counts.'}
  uncounted_deaths: {severity: warning, help: 'Many deaths come long after observation ends, and are not counted.'}
  empty_input: {severity: warning, loud: true, general: true, help: An input's table has no rows.}
