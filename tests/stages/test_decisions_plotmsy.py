from refpoints.config import StockSettings
from refpoints.stages.decisions.plotmsy import with_f05
from refpoints.stages.reruns import Base
from refpoints.stages.running import run_stage
from refpoints.tables import Point, Result
from refpoints.text import Text
from tests import helpers


def test_another_blim_has_the_f05_of_a_whole_run_of_plotmsy():
    stock, settings = helpers.stock(), StockSettings(data=".", methods=["plotmsy"], plotmsy={"draws": 200})

    def run(blim):
        return run_stage(
            "plotmsy", stock, settings, {"limits": Result(points=[Point("Blim", blim, "t", Text("Bpa"))])}
        )

    blim = float(stock.series.ssb.min())
    base, whole = run(blim), run(blim / 2)
    (reused,) = with_f05(Base(stock, settings, {"plotmsy": base}), [blim / 2])
    assert reused.one(name="F05").value == whole.one(name="F05").value > base.one(name="F05").value
