"""Lays the report out as one HTML file that needs no network."""

from importlib.metadata import version
from typing import Any

import altair
import jinja2
import vl_convert

from dbt_epi.report import charts, wording
from dbt_epi.report.charts import Spec
from dbt_epi.report.contents import Report
from dbt_epi.report.figure import Figure

REPORT = "report.html"
GLOBALS = "window.vegaEmbed = vegaEmbed;"  # all that draw.js uses of the bundle
# Only the outcomes that are open are drawn, which is what keeps a report with hundreds of them quick.
OPEN_OUTCOMES = 12
OPEN_IN_A_LONG_LIST = 2
HALF_WIDTH, FULL_WIDTH = 480, 1000  # as drawn; the page then scales a chart to its column


def render(report: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or "", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    specs: dict[int, tuple[int, Spec]] = {}

    def chart_data(figure: Figure) -> dict[str, Any]:
        number, _ = specs.setdefault(id(figure.spec), (len(specs), figure.spec))
        fields = list(dict.fromkeys(field for row in figure.rows for field in row))
        rows = [[_compact(row.get(field)) for field in fields] for row in figure.rows]
        size = {"width": FULL_WIDTH if figure.is_wide else HALF_WIDTH, "height": figure.height}
        return {"spec": number, "size": size, "fields": fields, "rows": rows}

    is_short = sum(len(section.outcomes) for section in report.sections) <= OPEN_OUTCOMES
    return environment.get_template("page.html").render(
        report=report,
        wording=wording,
        charts=charts,
        open_outcomes=OPEN_OUTCOMES if is_short else OPEN_IN_A_LONG_LIST,
        chart_data=chart_data,
        specs=lambda: [spec for _, spec in specs.values()],
        vega=vl_convert.javascript_bundle(GLOBALS, altair.VEGALITE_VERSION.rpartition(".")[0]),
        version=version("dbt-epi"),
    )


def _compact(value: Any) -> Any:
    if isinstance(value, bool):
        return int(value)
    return float(f"{value:.5g}") if isinstance(value, float) else value
