import numpy as np
import pytest

from refpoints.errors import InputError
from tests.caveats import warned

HEADER = (
    "AssessmentYear,FishStock,Year,Low_Recruitment,Recruitment,UnitOfRecruitment,RecruitmentAge,TBiomass,"
    "Low_StockSize,StockSize,StockSizeDescription,StockSizeUnits,Catches,CatchesLandingsUnits,"
    "FishingPressure,FishingPressureDescription,FishingPressureUnits,FAge,F_Landings\n"
)
ROWS = (
    "2020,cod.27.1,2018,1,5,NE6,3,999,1,100,SSB,tonnes,40,t,0.3,F,Year-1,5-10,0.1\n"
    "2020,cod.27.1,2019,1,6,NE6,3,999,1,200,SSB,tonnes,50,t,0.4,F,Year-1,5-10,0.1\n"
)


def test_the_details_of_a_download_are_used(read, write):
    stock = read(write(HEADER + ROWS))
    series = stock.series
    assert (stock.source_format, stock.recruitment_age, stock.fbar_ages) == ("SAG", 3, (5, 10))
    found = [series.ssb, series.recruits, series.catch, series.fbar]
    np.testing.assert_equal(found, [[100, 200], [5000, 6000], [40, 50], [0.3, 0.4]])
    assert not stock.warnings


@pytest.mark.parametrize(
    ("unit", "recruits"),
    [
        ("NE3", 5),
        ("Number of individuals in thousands (x1000)", 5),
        ("Number of individuals (fisheries)", 0.005),
    ],
)
def test_recruits_are_turned_into_thousands(read, write, unit, recruits):
    assert read(write(HEADER + ROWS.replace("NE6", unit))).series.recruits[0] == pytest.approx(recruits)


@pytest.mark.parametrize(
    ("old", "new"),
    [("SSB", "B/Bmsy"), ("SSB", "SSB/Btrigger"), ("SSB", "TSB"), ("tonnes", "ratio"), ("NE6", "Relative")],
)
def test_a_relative_or_other_measure_is_refused(read, write, old, new):
    with pytest.raises(InputError, match=f"line 2: .*'{new}'"):
        read(write(HEADER + ROWS.replace(old, new)))


@pytest.mark.parametrize("measure", ["Harvest rate", "F/Fmsy", "Frel"])
def test_another_fishing_pressure_is_left_out(read, write, measure):
    stock = read(write(HEADER + ROWS.replace(",F,", f",{measure},")))
    assert np.isnan(stock.series.fbar).all()
    assert warned(stock, "pressure_not_f", measure=f"{measure}, Year-1")


def test_one_of_several_assessments_must_be_chosen(read, write):
    later = ROWS.replace("2020", "2021").replace(",100,", ",111,")
    path = write(HEADER + ROWS + later + ROWS.replace("cod", "had").replace(",100,", ",122,"))
    assert read({"path": path, "object": "cod.27.1 2021"}).series.ssb[0] == 111
    assert read({"path": path, "object": "HAD.27.1"}).series.ssb[0] == 122
    with pytest.raises(InputError, match=r"2 assessments.*cod.27.1 2020; cod.27.1 2021"):
        read({"path": path, "object": "cod.27.1"})
    with pytest.raises(InputError, match="no assessment matches 'ple'"):
        read({"path": path, "object": "ple"})
