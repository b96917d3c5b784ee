"""Life expectancy and risks, at the few ages at which they are quoted."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from dbt_epi.report.measures.headlines import Headline
from dbt_epi.report.parts import strata, table, wording
from dbt_epi.report.parts.rows import MOST_ROWS, Results, in_main, is_one_of
from dbt_epi.report.parts.study import Study, with_study_numbers
from dbt_epi.report.parts.table import Block, Cell, Row, Table
from dbt_epi.results.database import Record, Tables

LIFE, CUMULATIVE, RISK = "life_expectancy", "cumulative_risk", "risk"
MODELS = {LIFE: "epi__life_expectancy", CUMULATIVE: "epi__lifetime_risk", RISK: "epi__lifetime_risk"}
OLD_AGE, END_OF_CUMULATIVE_RISK = 65, 75
WHY_NONE = {
    LIFE: "an age group has no person-time, the oldest has no deaths, or there are 5,000 person-years or fewer",
    CUMULATIVE: "an age group has no person-time",
    RISK: "an age group has no person-time, or the oldest has no deaths",
}


@dataclass(frozen=True)
class Quoted:
    """One figure of a life table."""

    name: str
    column: str
    age_from: int


# Each figure's rows, which are split by their other names alone.
Figures = dict[Quoted, list[Record]]


def _starts(study: Study) -> list[int]:
    lowest, highest = study.settings["min_age"] or 0, study.settings["max_age"]
    ages = study.settings["age_groups"] or []
    return [lowest, *sorted({age for age in ages if lowest < age <= (age if highest is None else highest)})]


def _quoted(study: Study) -> Iterator[Quoted]:
    starts, settings = _starts(study), study.settings
    if settings.get("deaths"):
        for age in sorted({starts[0], OLD_AGE} & set(starts)):
            yield Quoted(f"Life expectancy at {age or 'birth'}", LIFE, age)
    if settings.get("lifetime_risk"):
        ends = [*starts[1:], *([] if settings["max_age"] is None else [settings["max_age"] + 1])]
        if ends:
            end = END_OF_CUMULATIVE_RISK if END_OF_CUMULATIVE_RISK in ends else ends[-1]
            yield Quoted(f"Cumulative risk at {starts[0]}-{end - 1}", CUMULATIVE, starts[ends.index(end)])
        if settings.get("deaths"):
            yield Quoted("Lifetime risk" + f" from {starts[0]}" * (starts[0] > 0), RISK, starts[-1])


def _quoted_for(study: Study, outcome: str) -> list[Quoted]:
    is_life = outcome == study.settings.get("deaths")
    return [each for each in _quoted(study) if study.main_interval and (each.column == LIFE) == is_life]


def read_life_tables(tables: Tables, studies: list[Study]) -> dict[tuple[str, str], Figures]:
    """Those of the main interval, by study and outcome."""
    found: dict[tuple[str, str], Figures] = defaultdict(lambda: defaultdict(list))
    for study in (study for study in studies if study.main_interval):
        for quoted in (each for each in _quoted(study) if MODELS[each.column] in tables):
            cells = with_study_numbers(tables, MODELS[quoted.column])
            cells += f" where {in_main(study)} and age_from = {quoted.age_from}"
            sizes = tables.execute(f"select stratified_by, count(*) as all_rows from {cells} group by stratified_by")
            names = [size["stratified_by"] for size in sizes if size["all_rows"] <= MOST_ROWS]
            for row in tables.execute(f"select cells.* from {cells} and {is_one_of(names)}") if names else ():
                if strata.is_counted(study, row) and not strata.is_repeat(study, row):
                    others = [name for name in strata.columns(row["stratified_by"]) if name != "age_group"]
                    row["stratified_by"] = ", ".join(others) or strata.WHOLE
                    found[study.name, row["outcome"]][quoted].append(row)
    return found


def one_in(risk: float | None) -> Cell | None:
    """Whole numbers, but where those would be coarse: 0.4 is 1 in 2.5."""
    if risk is None or not 0 < risk < 1:
        return None
    return Cell(f"1 in {1 / risk:,.{1 if 1 / risk < 5 else 0}f}".removesuffix(".0"), (1 / risk,))


def life_headlines(study: Study, outcome: str, figures: Figures, hides_zeros: bool) -> Iterator[Headline]:
    for quoted in _quoted_for(study, outcome):
        rows = [row for row in figures.get(quoted, []) if row["stratified_by"] == strata.WHOLE]
        # Where zeros are hidden, an age group of which nothing is shown has no rows.
        if any(row[quoted.column] is None and row["is_suppressed"] for row in rows) or (hides_zeros and not rows):
            yield Headline(quoted.name, wording.HIDDEN, "", "", "It is hidden, as an age has too few events.")
        for row in (row for row in rows if row[quoted.column] is not None):
            value = wording.estimate(row, quoted.column)
            limits = f"{study.confidence} CI {wording.limits(row, quoted.column)}"
            rates = f"At the rates {study.during(row)}"
            if quoted.column == LIFE:
                sentence = f"{rates}, people would live {value} {'more ' * (quoted.age_from > 0)}years ({limits})."
                yield Headline(quoted.name, value, "years", limits, sentence)
            else:
                chance = one_in(row[quoted.column])
                death = "allowing for death" if quoted.column == RISK else "if nobody died"
                sentence = f"{rates}, the risk would be {value} ({limits}), {death} from other causes."
                yield Headline(quoted.name, value, f"or {chance.text}" if chance else "", limits, sentence)


def life_table(study: Study, outcome: str, figures: Figures, results: Results, hides_zeros: bool) -> Table | None:
    if not figures:
        return None
    groups = {strata.key(row): row for rows in figures.values() for row in rows}
    cells: dict[tuple[str, ...], dict[str, Cell | None]] = defaultdict(dict)
    for quoted in _quoted_for(study, outcome):
        heading = quoted.name if quoted.column == LIFE else f"{quoted.name}, %"
        for key in groups if hides_zeros else ():  # unless it has a row
            cells[key][heading] = table.text(wording.HIDDEN)
        for row in figures.get(quoted, []):
            cells[strata.key(row)][heading] = table.estimate(row, quoted.column)
            if quoted.column != LIFE:
                cells[strata.key(row)][f"{quoted.name}, 1 in"] = one_in(row[quoted.column])
    blocks = [
        Block(
            "" if by == strata.WHOLE else wording.capitalized(strata.name(study, by)),
            [Row(strata.level(row), cells[strata.key(row)]) for row in rows],
        )
        for by, rows in strata.by_stratification(groups.values(), study).items()
    ]
    is_life = outcome == study.settings.get("deaths")
    title, unit = ("Life expectancy", "years") if is_life else ("Risk", "at these rates by age")
    return Table(
        title, study.subtitle(unit), "Grouped by", "Group", blocks, [*_notes(study, outcome, figures, results)]
    )


def _notes(study: Study, outcome: str, figures: Figures, results: Results) -> Iterator[str]:
    lacking = {
        quoted.column
        for quoted, rows in figures.items()
        if any(row[quoted.column] is None and not row["is_suppressed"] for row in rows)
    }
    for column in sorted(lacking):
        yield f"There is no {wording.words(column)} where {WHY_NONE[column]}."
    if any(row["age_group"] == "unknown" and row["events"] for row in results.main["incidence_rate"]):
        yield "Events of unknown age are left out."
    counts_twice = not (study.outcome_settings(outcome).get("deaths_from") or study.is_death(outcome))
    if counts_twice and any(quoted.column == RISK for quoted in figures):
        yield "The lifetime risk counts every case, so it is too high if people have more than one."


def life_table_methods(study: Study) -> Iterator[str]:
    if deaths := study.settings.get("deaths"):
        yield (
            f"Life expectancy is from Chiang's abridged life table of {study.outcome_words(deaths)}, "
            "with normal limits."
        )
    if study.settings.get("lifetime_risk"):
        yield "Cumulative risks come from the sum of the rates over the years of age, with Fay-Feuer limits."
        if deaths:
            yield "Lifetime risks weigh each age by the chance of living to it, and have such limits too."
        for name, keys in (study.settings["outcomes"] or {}).items():
            if deaths and keys.get("deaths_from"):
                yield f"That of {study.outcome_words(name)} counts each person once (Sasieni and others, 2011)."
