"""What weekly alerts add to a run."""

import sys
from typing import Any

import numpy as np
from comparing import Options
from engines import ENGINES, Engine
from measuring import in_turn
from package import new_project
from workloads import Workload

SERIES = "outcome = 'condition_0' and stratified_by = 'overall' order by interval_number"


def check_against_baseline_rates(engine: Engine) -> None:
    """Stops unless the expected counts are near those at the plain rate of the five years before."""
    counts: np.ndarray = np.array(
        engine.rows(f"select events, person_time from epi.epi__incidence_rate where {SERIES}")
    )
    alerts: np.ndarray = np.array(
        engine.rows(f"select interval_number - 1, expected from epi.epi__alerts where {SERIES}")
    )
    weeks = alerts[:, 0].astype(int)
    plain = sum(counts[week, 1] * np.divide(*counts[week - 261 : week].sum(axis=0)) for week in weeks)
    if not 0.8 * plain <= alerts[:, 1].sum() <= 1.2 * plain:
        sys.exit(f"The expected events disagree: {alerts[:, 1].sum()} against {plain} at the plain rates.")


def alerts(options: Options) -> None:
    """Weekly alerts for 100 outcomes in 37 strata over 10 years, against the same run without them."""
    workload = Workload(options.size(1_000_000), outcomes=100, intervals=("week",))

    def variables(has_alerts: bool) -> dict[str, Any]:
        return workload.variables() | {"epi_studies": {"weekly": workload.study() | {"alerts": has_alerts}}}

    with (
        workload.generated() as cohort,
        ENGINES["duckdb"](cohort) as engine,
        new_project(variables(has_alerts=False), engine) as plain,
        new_project(variables(has_alerts=True), engine) as watched,
    ):
        without, with_alerts = in_turn(
            options.rounds, lambda: plain.dbt("run").seconds, lambda: watched.dbt("run").seconds
        )
        check_against_baseline_rates(engine)
        ((cells, raised),) = engine.rows("select count(*), count(*) filter (is_alert) from epi.epi__alerts")
    print(f"   {raised:,} of {cells:,} cells raise an alert.")
    options.compare("with alerts against without, full parse", with_alerts, without, at_most=1.5)


PARTS = {"alerts": alerts}
