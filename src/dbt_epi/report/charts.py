"""The kinds of chart, as Vega-Lite specifications. Each reads the data set `rows`, so many outcomes share one.

Users' labels reach a chart only as data, never as part of a specification, where they could be read as expressions.
"""

import json
from functools import cache
from typing import Any

import altair as alt

Spec = dict[str, Any]

# Okabe and Ito's palette for colour-blind readers, without its yellow, which is faint on white.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
SHAPES = ["circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "triangle-right"]
SHAPE_CHARACTERS = "●■◆▲▼✚►"
DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 4], [1, 4], [4, 6]]
INK, GREY, FAINT = "#1f2933", "#5f6b76", "#e6eaee"
FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"

AT_RISK, NOT_AT_RISK = "At risk", "Followed, not at risk"
ONSET, DEATH, CENSORED = "Onset", "Death", "Follow-up ends"

AS_LISTED = alt.EncodingSortField("position", op="min")
# The axis ends at the highest limit, so that limits that were cut run off the chart.
LOWER = alt.Y("lower:Q", title=None, scale=alt.Scale(nice=False))
TOOLTIP = [alt.Tooltip("label:N", title="Where"), alt.Tooltip("text:N", title="Estimate")]


def _finished(*layers: Any) -> Spec:
    chart = (
        alt.layer(*layers, data=alt.NamedData("rows"))
        .transform_window(position="row_number()")
        .properties(autosize=alt.AutoSizeParams(type="fit-x", contains="padding"))
        .configure(font=FONT, background="white")
        .configure_view(stroke=None)
        .configure_axis(
            labelColor=GREY,
            labelFontSize=11,
            titleColor=GREY,
            titleFontSize=11,
            titleFontWeight="normal",
            gridColor=FAINT,
            domainColor=GREY,
            tickColor=GREY,
        )
        .configure_axisY(domain=False, ticks=False, labelPadding=6, tickCount=5)
        .configure_legend(orient="top", title=None, labelColor=INK, labelFontSize=11, offset=8)
    )
    return dict(chart.to_dict())


def _by_series(styles: list[Any]) -> dict[str, Any]:
    """A row's `series` is a number. The page draws the legend, where long labels can wrap."""
    return {"shorthand": "series:N", "scale": alt.Scale(domain=list(range(len(styles))), range=styles), "legend": None}


# Shapes and dashes repeat what colour says, so that a grey print can be read.
COLOUR, SHAPE, DASH = (
    alt.Color(**_by_series(COLOURS)),
    alt.Shape(**_by_series(SHAPES)),
    alt.StrokeDash(**_by_series(DASHES)),
)


def _value_axis(is_percent: bool) -> alt.Axis:
    return alt.Axis(format="~%" if is_percent else ",~r", title=None)


@cache
def trend(ticks: tuple[tuple[float, str], ...], intervals: int, is_percent: bool) -> Spec:
    """Rows: x, series, value, lower, upper, is_complete, is_alone, is_hidden, label, text."""
    labels = json.dumps({f"{position:g}": label for position, label in ticks})
    axis = alt.Axis(
        values=[position for position, _ in ticks], labelExpr=f"{labels}[datum.value]", grid=False, labelFlush=False
    )
    scale = alt.Scale(domain=[0.5, intervals + 0.5], nice=False, zero=False)
    base = alt.Chart().encode(x=alt.X("x:Q", axis=axis, scale=scale, title=None))
    value = alt.Y("value:Q", axis=_value_axis(is_percent), title=None)
    span = base.encode(y=LOWER, y2="upper:Q", color=COLOUR)
    points = base.encode(y=value, tooltip=TOOLTIP, color=COLOUR, shape=SHAPE)
    shown = "datum.is_complete" if intervals <= 30 else "datum.is_complete && datum.is_alone"
    return _finished(
        alt.Chart()
        .transform_filter("!datum.is_complete")
        .transform_calculate(start="datum.x - 0.5", end="datum.x + 0.5")
        .mark_rect(color="#eef0f2")
        .encode(x=alt.X("start:Q", title=None), x2="end:Q"),
        span.mark_area(opacity=0.18, invalid="break-paths-filter-domains"),
        span.transform_filter("datum.is_alone").mark_rule(strokeWidth=6, opacity=0.18),
        base.mark_line(strokeWidth=1.8, strokeJoin="round", invalid="break-paths-filter-domains").encode(
            y=value, color=COLOUR, strokeDash=DASH
        ),
        points.transform_filter(shown).mark_point(filled=True, size=36, opacity=1),
        points.transform_filter("!datum.is_complete").mark_point(fill="white", size=36, opacity=1),
        base.transform_filter("datum.is_hidden")
        .mark_text(text="\N{MULTIPLICATION SIGN}", color=GREY, dy=-6)
        .encode(y=alt.value("height"), tooltip=TOOLTIP),
        base.mark_circle(size=200, opacity=0).encode(y=value, tooltip=TOOLTIP),
    )


@cache
def by_age() -> Spec:
    """Rows, in order: group, series, value, lower, upper, is_hidden, label, text."""
    axis = alt.Axis(labelAngle=0, labelOverlap="parity", labelSeparation=4, title="Age")
    base = alt.Chart().encode(
        x=alt.X("group:O", sort=AS_LISTED, axis=axis, scale=alt.Scale(paddingInner=0.6, paddingOuter=0.3)),
        xOffset=alt.XOffset("series:N", sort=alt.EncodingSortField("series", op="min")),
        tooltip=TOOLTIP,
    )
    return _finished(
        base.mark_rule(strokeWidth=1.5).encode(y=LOWER, y2="upper:Q", color=COLOUR),
        base.mark_point(filled=True, size=50, opacity=1).encode(
            y=alt.Y("value:Q", axis=_value_axis(False), title=None), color=COLOUR, shape=SHAPE
        ),
        base.transform_filter("datum.is_hidden")
        .mark_text(text="\N{MULTIPLICATION SIGN}", color=GREY, dy=-6)
        .encode(y=alt.value("height")),
    )


@cache
def forest(log_ticks: tuple[float, ...] = ()) -> Spec:
    """Rows, in order: label, value, lower, upper, text, crude. Ratios get `log_ticks`."""
    is_ratio = bool(log_ticks)
    rows = alt.Y("label:N", sort=AS_LISTED, title=None, axis=alt.Axis(labelColor=INK, labelLimit=170, labelPadding=10))
    base = alt.Chart().encode(y=rows, tooltip=TOOLTIP)
    scale = alt.Scale(type="log", nice=False, padding=14) if is_ratio else alt.Scale(zero=True, nice=False)
    axis = alt.Axis(format=",~r", labelOverlap="greedy", labelSeparation=6, labelFlush=False, title=None, tickCount=4)
    if is_ratio:
        axis.tickCount, axis.values = alt.Undefined, list(log_ticks)
    no_effect = alt.Chart().transform_aggregate(rows="count()").transform_calculate(one="1")
    return _finished(
        *([no_effect.mark_rule(color=INK, strokeDash=[3, 3]).encode(x="one:Q")] if is_ratio else []),
        base.mark_rule(color=COLOURS[0], strokeWidth=1.5).encode(
            x=alt.X("lower:Q", scale=scale, axis=axis), x2="upper:Q"
        ),
        base.mark_point(color=GREY, size=40, opacity=1, strokeWidth=1.2).encode(x="crude:Q"),
        base.mark_point(color=COLOURS[0], filled=True, size=55, opacity=1, shape="square").encode(x="value:Q"),
        base.mark_text(align="left", dx=10, color=INK).encode(x=alt.value("width"), text="text:N"),
    )


@cache
def curves(unit: str) -> Spec:
    """Rows: x, series, value, lower, upper, label, text."""
    axis = alt.Axis(title=f"{unit.capitalize()}s since entry", grid=False, tickMinStep=1, tickCount=8, format=",d")
    base = alt.Chart().encode(x=alt.X("x:Q", axis=axis, scale=alt.Scale(nice=False)))
    value = alt.Y("value:Q", axis=_value_axis(True), title=None)
    return _finished(
        base.mark_area(interpolate="step-after", opacity=0.18, invalid="break-paths-filter-domains").encode(
            y=LOWER, y2="upper:Q", color=COLOUR
        ),
        base.mark_line(interpolate="step-after", strokeWidth=1.8).encode(y=value, color=COLOUR, strokeDash=DASH),
        base.mark_circle(size=200, opacity=0).encode(y=value, tooltip=TOOLTIP),
    )


@cache
def timelines(is_follow_up: bool) -> Spec:
    """Rows, in order of subject: subject, kind, start, label, and `end` for a span."""
    axis = alt.Axis(title="Days since entry" if is_follow_up else None, tickCount=8, labelFlush=False)
    if is_follow_up:
        x = alt.X("start:Q", axis=axis, scale=alt.Scale(nice=False, padding=10, zero=False))
    else:
        days = "utcFormat(datum.value, utcdate(datum.value) == 1 ? '%b %Y' : '%-d %b %Y')"
        axis.labelExpr = f"utchours(datum.value) == 0 ? {days} : ''"
        x = alt.X("start:T", axis=axis, scale=alt.Scale(type="utc", padding=10))
    base = alt.Chart().encode(
        x=x,
        y=alt.Y("subject:N", sort=AS_LISTED, title=None, axis=alt.Axis(labelFontSize=10)),
        tooltip=[alt.Tooltip("subject:N", title="Subject"), alt.Tooltip("label:N", title="When")],
    )
    spans = alt.Scale(domain=[AT_RISK, NOT_AT_RISK], range=[COLOURS[0], "#c3cad1"])
    kinds = [ONSET, DEATH, CENSORED]
    return _finished(
        base.transform_filter("isValid(datum.end)")
        .mark_rule(strokeWidth=4)
        .encode(
            x2="end",
            stroke=alt.Stroke("kind:N", scale=spans, legend=alt.Legend(symbolType="stroke", symbolStrokeWidth=4)),
        ),
        base.transform_filter("!isValid(datum.end)")
        .mark_point(size=70, opacity=1, stroke=INK, strokeWidth=1)
        .encode(
            shape=alt.Shape("kind:N", scale=alt.Scale(domain=kinds, range=["diamond", "cross", "circle"])),
            fill=alt.Fill("kind:N", scale=alt.Scale(domain=kinds, range=[COLOURS[1], INK, "white"])),
        ),
    )
