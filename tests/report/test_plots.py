"""The plots of a solver's convergence and of a sweep."""

import pcst_bio as pb

from ..example import NETWORK, TABLE, as_stated, sweep_as_stated


def test_plots_hold_the_data():
    swept = as_stated(NETWORK, TABLE, omega=2, method="maxsum")
    sweeps = pb.report.plot_convergence(swept).axes[0].lines[0]
    assert sweeps.get_ydata().tolist() == swept.history["objective"].tolist()
    batch = sweep_as_stated(NETWORK, TABLE, omega=2, lam=[0.3, 1, 2])
    sizes = pb.report.plot_sweep(batch).axes[0].lines[0]
    assert sizes.get_xydata().tolist() == batch.table[["lam", "nodes"]].to_numpy().tolist()
