"""Turns the text timelines of docs/who-counts.md into input rows, and into the days that each result should have."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import groupby

DAYS = [date(2021, 3, day) for day in range(1, 15)]
LINE = re.compile(rf"(?:(?P<person>[A-Z]) )?(?P<label>\S.*?)(?P<marks>(?:  [#?.]){{{len(DAYS)}}})(?: +(?P<total>\d+))?")


@dataclass
class Line:
    subject_id: str
    label: str
    marks: dict
    total: int | None

    @property
    def days(self):
        return [day for day, mark in self.marks.items() if mark != "."]

    @property
    def spans(self):
        """Each run of `#` is a row with both ends, and each `?` a row with no end."""
        runs = [(mark, list(days)) for mark, days in groupby(self.marks, self.marks.get)]
        return [(days[0], days[-1] if mark == "#" else None) for mark, days in runs if mark != "."]


def read_timeline(name, text):
    """The lines that are input, and those that are results, which end in a total."""
    header, *texts = text.splitlines()
    assert header.split()[-len(DAYS) :] == [str(day.day) for day in DAYS]
    given, results = lines = [], []
    for match in (LINE.fullmatch(line) or line for line in texts if set(line) != {"-"}):
        assert isinstance(match, re.Match), f"not a line of a timeline: {match}"
        marks = dict(zip(DAYS, match["marks"].split(), strict=True))
        total = match["total"] and int(match["total"])
        lines[total is not None].append(Line(f"{name} {match['person'] or 'A'}", match["label"].strip(), marks, total))
    return given, results


def add_rows(inputs, example, lines):
    for subject_id, own in groupby(lines, lambda line: line.subject_id):
        subject = {"subject_id": subject_id, "example": example, "birth_date": None, "death_date": None}
        inputs["subjects"].append(subject)
        for line in own:
            for start, end in line.spans:
                row = {"subject_id": subject_id, "end_date": end}
                match line.label.split():
                    case ["born"]:
                        subject["birth_date"] = start
                    case ["turns", age]:
                        subject["birth_date"] = start.replace(year=start.year - int(age))
                    case ["dies"]:
                        subject["death_date"] = start
                    case ["observed"]:
                        inputs["observation_periods"].append(row | {"start_date": start})
                    case [condition]:
                        inputs["episodes"].append(row | {"condition": condition, "onset_date": start})
                    case [exposure, "=", level]:
                        inputs["exposures"].append(row | {"exposure": exposure, "level": level, "start_date": start})
                    case _:
                        raise ValueError(f"unknown label: {line.label}")
