"""The demand lost under DC power flow, beside the best known values and the transport model's optimum."""

from interdiction import read, solve
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow import PowerFlowInterdiction
from tests.benchmarks.tables import header, row

# The most MW that are known to be lost, at budgets from 1.
BEST_KNOWN = {
    "pglib_opf_case24_ieee_rts__api": (93.24, 399.85, 737.03, 1104.41, 1420.67, 1595.67),
    "pglib_opf_case240_pserc__api": (11947.95, 22014.56, 33275.34, 42000.22, 48334.25, 55789.96),
}
LARGE = ("case1354pegase", "case_ACTIVSg2000")


def report(folder):
    """Whether each damage is at least the best known, and at least that of `supply`."""
    networks = {case: read(folder / f"{case}.m", weighted=False) for case in (*BEST_KNOWN, *LARGE)}
    runs = [(case, at + 1, 5, lost) for case, losses in BEST_KNOWN.items() for at, lost in enumerate(losses)]
    runs += [(case, budget, 30, None) for case in LARGE for budget in (3, 5)]
    header("Case, budget", "Time limit", "MW lost", "Best known", "`supply`", "All tried up to", "Seconds")
    is_met = True
    for case, budget, time_limit, known in runs:
        transport = solve(SupplyInterdiction(networks[case], budget=budget))
        result = solve(PowerFlowInterdiction(networks[case], budget=budget), time_limit=time_limit)
        lost = round(result.damage, 2), known or "", round(transport.damage, 2)
        tried = result.tried_up_to if result.gap else "proved"
        row(f"{case}, {budget}", time_limit, *lost, tried, f"{result.seconds:.2f}")
        is_met &= result.damage >= max(known or 0, transport.damage) - 0.01
    return is_met
