"""Tables as people lay them out give the same numbers, and what was skipped or inferred is said."""

import math
from random import Random

import numpy as np
import pytest
from pytest import approx

from refpoints.errors import InputError
from refpoints.ingest.parsing import tidy
from refpoints.ingest.parsing.bounds import listing
from refpoints.ingest.parsing.headings import interpret
from refpoints.ingest.parsing.quantities import quantity_named
from tests.caveats import warned
from tests.ingest import layouts
from tests.ingest.layouts import AT_AGE, SERIES, save_text, save_workbook
from tests.ingest.r_files import R, frame, rds
from tests.ingest.table_folders import YEARS

ROWS = "2001,15000,2000\n2002,25000,3000\n2003,35000,4000\n"
SMALL = "2001,15,2\n2002,25,3\n2003,35,4\n"
PLAIN = "year,ssb,recruits\n" + ROWS


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_one_stock_reads_the_same_in_any_mix_of_layouts(read, tmp_path, seed):
    random = Random(seed)
    has_series, has_ages = random.choice([(True, False), (False, True), (True, True)])
    grids = {"totals": layouts.series_grid(random)} if has_series else {}
    grids |= layouts.at_age_grids(random) if has_ages else {}
    stock = read(layouts.save(random, tmp_path, grids), recruitment_age=1, fbar_ages=[2, 4])
    assert stock.series.year.tolist() == YEARS.tolist()
    for name, values in SERIES.items():
        assert getattr(stock.series, name) == approx(values, rel=1e-3)
    for name, values in AT_AGE.items() if has_ages else ():
        assert getattr(stock.at_age, name) == approx(values)
    assert [str(warning) for warning in stock.warnings if warning.severity != "note"] == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Table 5. SSB in thousand tonnes; recruits in millions\nyear,ssb,r\n" + SMALL, "unit_from_title"),
        ("BSR (milliers de t), recrues (×10^6)\nAnnée,BSR,Recrues\n" + SMALL, "unit_from_title"),
        ("year,ssb,recruits\n" + SMALL + "Note: biomass in '000 t and numbers in millions\n",
         "unit_from_title"),
        ("# SSB (kt), R (millions)\n# year ssb recruits\n" + SMALL.replace(",", " "), "unit_from_title"),
        ("Units,kt,millions\nyear,ssb,recruits\n" + SMALL, "heading_interpreted"),
        ("year,ssb,recruits\n,1000 t,10^6\n" + SMALL, ""),
        ("Blim is 70 000 t and the TAC 5 thousand tonnes\n" + PLAIN, "rows_read_as_notes"),
        ("Catch in thousands; mean weight (kg)\n" + PLAIN, ""),
        ("SSB in thousands of pounds\n" + PLAIN, "title_unit_unknown"),
        ("Year,SSB (4+),Age 1 abundance (000s)\n" + ROWS.replace("2003", "Projection 2003"), "marked_values"),
        ("SSB in kt\nyear,ssb (t),recruits\n" + ROWS, "units_stated_twice"),
        ("Stock,Cod\nAssessment year,2024\nAges,3,4,5\n\n" + PLAIN, "rows_read_as_notes"),
        (",Assessment results,\n" + PLAIN, ""),
        ("Year,Spawning,Age 1\n,biomass,recruits\n" + ROWS, ""),
        ("Year,SSB,Recruits\nAnnée,BSR,Recrues\n" + ROWS, ""),
        ("Saison,BSR,Recrues\n2001-02,15000,2000\n2002-03,25000,3000\n2003-04,35000,4000\n", "split_years"),
        (PLAIN.replace("2003", "2003 (prov.)").replace("4000", "4000†"), "marked_values"),
        (PLAIN.replace("2003", "Forecast\n2003"), "rows_read_as_notes"),
        (PLAIN.replace("2003", "\nyear,ssb,recruits\n2003"), ""),
        (PLAIN + "Arith. mean,25000,3000\nGM 01-03,1,2\n\nBlim,9000\n1,Provisional\n",
         "summary_rows_dropped"),
        ("year,ssb,recruits,notes\n" + ROWS.replace("4000", "4000,new survey"), "columns_unused"),
        ("| Year | SSB | Recruits |\n|---|---|---|\n" + ROWS.replace(",", " | ").replace("200", "| 200", 1)
         .replace("\n2", " |\n| 2"), ""),
        ("Year,SSB,,Year,Rec\n2001,15000,,2001,2000\n2002,25000,,2002,3000\n2003,35000,,2003,4000\n", ""),
        ("Year,SSB,R,Year,SSB,R\n2001,15000,2000,2003,35000,4000\n2002,25000,3000,,,\n", ""),
        ("Variable,Unit,2001,2002,2003,Mean\nSSB,kt,15,25,35,25\nRecruitment,10^6,2,3,4,3\n",
         "columns_unused"),
        ("name,year,value,unit\n" + "".join(
            f"SSB,{y},{s},kt\nRec,{y},{r},1e+06\nTSB,{y},99,kt\n"
            for y, s, r in (row.split(",") for row in SMALL.split())), "columns_unused"),
    ],
)  # fmt: skip
def test_a_series_is_found_and_what_was_inferred_is_said(read, write, text, code):
    stock = read(write(text), recruitment_age=1)
    found = [stock.series.year, stock.series.ssb, stock.series.recruits]
    np.testing.assert_allclose(found, [[2001, 2002, 2003], [15e3, 25e3, 35e3], [2e3, 3e3, 4e3]])
    assert not code or warned(stock, code)


def test_missing_years_and_a_short_last_row_are_unknown(read, write):
    stock = read(write(PLAIN.replace("2003", "2004").replace(",4000", "")), recruitment_age=1)
    np.testing.assert_equal(stock.series.ssb, [15e3, 25e3, np.nan, 35e3])
    np.testing.assert_equal(stock.series.recruits, [2e3, 3e3, np.nan, np.nan])
    assert warned(stock, "years_missing", years=[2003]) and warned(stock, "short_row")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",log,log\nyear,ssb,recruits\n" + SMALL, "values of ssb are logarithms"),
        ("Estimates on the log scale\nyear,ssb,recruits\n2001,11.2,9.1\n", "are logarithms"),
        (",thousands,\n" + PLAIN, "not all of the heading 'ssb thousands'"),
        ("year,B/Bmsy,recruits\n" + SMALL, "ratios to reference points(?!.*rename)"),
        ("Year,RV autumn,Catch\n" + SMALL, "If this is a survey"),
        (PLAIN.replace("2002", "2OO2"), "line 3: '2OO2' is not a year"),
        (PLAIN.replace("2001", "1995-2001"), "spans several years"),
        (PLAIN.replace("2002", "2020"), "no row for year 2002"),
        (PLAIN.replace("25000", "<100"), "a bound or a guess"),
        (PLAIN.replace("25000", "25000 t"), "Move any unit"),
        (PLAIN.replace("25000", "25000 (21000-29000)"), "bounds in other columns"),
        ("year\tssb\trecruits\n2001\t950\t20\n2002\t1.020\t30\n", "decimals or thousands"),
        ("Cod\n" + PLAIN + "\nHaddock\n" + PLAIN, "second table starts at line 7.*Cod, Haddock"),
        ("sex,year,ssb,recruits\nf,2001,1,2\nf,2002,1,2\nm,2001,1,2\nm,2002,1,2\n", "split by `sex`"),
        ("Numbers at age\nYear,1,2,3\n2001,9,8,7\n", "a folder or a workbook"),
    ],
)
def test_a_refusal_names_the_real_cause(read, write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text), recruitment_age=1)


OTHER = ROWS.replace("5000,", "6000,")


@pytest.mark.parametrize(
    "text",
    [
        "Cod\n" + PLAIN + "\nHaddock\nyear,ssb,recruits\n" + OTHER,
        "year,ssb,recruits\nCod\n" + ROWS + "Haddock\n" + OTHER,
        "Espèce,year,ssb,recruits\nCod" + ("," + ROWS).replace("\n2", "\n,2")
        + "Haddock" + ("," + OTHER).replace("\n2", "\n,2"),
        "run,what,2001,2002\ncod,ssb,15000,1\ncod,rec,1,2\nhaddock,ssb,16000,1\nhaddock,rec,1,2\n",
    ],
)  # fmt: skip
def test_object_chooses_among_the_stocks_of_one_file(read, write, text):
    with pytest.raises(InputError, match=r"(?i)cod, haddock.*`object`"):
        read(write(text), recruitment_age=1)
    for name, ssb in (("cod", 15000), ("Haddock", 16000)):
        assert read({"path": write(text), "object": name}, recruitment_age=1).series.ssb[0] == ssb


def wide(name):
    return [
        ["Year", *range(1, 7)],
        *([int(year), *row] for year, row in zip(YEARS, AT_AGE[name], strict=True)),
    ]


BIOLOGY = [
    ["Age", "M", "Maturity", "Stock weight", "Catch weight"],
    *([age + 1, *(AT_AGE[name][0, age] for name in list(AT_AGE)[2:])] for age in range(6)),
]


@pytest.mark.parametrize("across", [False, True])
def test_constant_biology_joins_yearly_sheets(read, tmp_path, across):
    biology = [list(row) for row in zip(*BIOLOGY, strict=True)] if across else BIOLOGY
    sheets = {"Read me": [["Cod"]], "cod N at age": wide("n"), "FAA": wide("f"), "Biology": biology}
    stock = read(save_workbook(tmp_path / "cod.xlsx", sheets), fbar_ages=[2, 4])
    for name, values in AT_AGE.items():
        assert getattr(stock.at_age, name) == approx(values)
    assert warned(stock, "sheets_unused", sheets=["Read me"])


@pytest.mark.parametrize("two_rows", [False, True])
def test_quantities_may_stand_side_by_side(read, tmp_path, two_rows):
    names = ["N", "F", "M", "mat", "sw", "cw"]
    header = [["Year", *(f"{name}_{age}" for name in names for age in range(1, 7))]]
    if two_rows:
        header = [["Year", *(x for name in names for x in [name, *[""] * 5])], ["", *list(range(1, 7)) * 6]]
    rows = [[int(year), *row] for year, row in zip(YEARS, np.hstack(list(AT_AGE.values())), strict=True)]
    table = read(save_text(tmp_path / "cod.csv", header + rows), fbar_ages=[2, 4]).at_age
    for name, values in AT_AGE.items():
        assert getattr(table, name) == approx(values)


def test_a_folder_of_workbooks_may_sum_its_ages(read, tmp_path):
    for name in AT_AGE:
        header, *rows = wide(name)
        grid = [[*header, "3+"], *([*row, sum(row[3:])] for row in rows)]
        save_workbook(tmp_path / f"{name}.xlsx", {"Feuil1": grid})
    stock = read(tmp_path, fbar_ages=[2, 4])
    assert stock.at_age.n == approx(AT_AGE["n"]) and warned(stock, "columns_unused", columns=["3+"])


def test_the_data_frames_of_r_are_tables(read, write):
    columns = {"Year": [2001, 2002], "SSB": [950, 1.025], "Rec": [2, 3]}
    frame = R({name: np.array(values) for name, values in columns.items()}, {"class": ["data.frame"]})
    assert read(write(rds(frame), "cod.rds"), recruitment_age=1).series.ssb.tolist() == [950, 1.025]


def test_a_folders_headings_and_titles_are_held_to_its_names(read, tmp_path):
    for name in AT_AGE:
        save_text(tmp_path / f"{name}.csv", wide(name))
    save_text(tmp_path / "m.csv", [["Fishing mortality at age"], *wide("m")])
    assert warned(read(tmp_path, fbar_ages=[2, 4]), "title_contradicts_name", file="m.csv", column="m")
    save_text(tmp_path / "n.csv", [["Year", *(f"V{age}" for age in range(1, 7))], *wide("n")[1:]])
    with pytest.raises(InputError, match=r"n\.csv, line 1: the headings V1 to V6 are not ages"):
        read(tmp_path, fbar_ages=[2, 4])


@pytest.mark.parametrize(
    ("words", "quantity"),
    [
        ("Table 12. Cod in the 4T stock area: catch weights at age (kg)", "catch_weight"),
        ("Poids moyen à l'âge dans la population", "stock_weight"),
        ("Captures à l'âge (milliers)", "catch_n"),
        ("Fishing mortality from the VPA, with natural mortality of 0.2", "f"),
        ("her_west_canum", "catch_n"),
        ("Survey numbers at age", None),
        ("catage_fit", None),
        ("Residuals of numbers at age", None),
        ("Mean length at age", None),
    ],
)
def test_a_name_or_a_title_gives_the_quantity(words, quantity):
    assert quantity_named(words) == quantity


@pytest.mark.parametrize(
    "heading",
    [
        *("low_SSB", "SSB/Bmsy", "SSB/SSB0", "log SSB", "SSB (Mt)", "SSB0", "SSB/R", "Total biomass"),
        *("F/Fmsy", "F0.1", "F40%", "F_d", "R0", "R/R0", "R/SSB", "recruitment_age", "Rec devs", "Catch/SSB"),
    ],
)
def test_a_lookalike_is_not_taken_for_the_quantity_in_any_order(heading):
    assert interpret(heading).name not in ("ssb", "f", "fbar", "recruits", "catch")


LOW, HIGH = (1000 * math.exp(z * 0.2) for z in (-1.959964, 1.959964))
ASSUMED, READ = ("bounds_assumed", {"coverage": 0.95}), ("bounds_read", {"coverage": approx(0.9)})
FROM_CV = "error_lognormal", {"cv": approx(0.2, abs=0.005)}


@pytest.mark.parametrize(
    ("header", "values", "sd", "said"),
    [
        ("Year,SSB,Low,High,R,Low,High", f"1000,{LOW},{HIGH},5,1,9", 0.2, ASSUMED),
        ("Year,Low,R,High,Low,SSB,High", f"1,5,9,{LOW},1000,{HIGH}", 0.2, ASSUMED),
        ("Year,R,,,SSB,,\n,R,High,Low,SSB,High,Low", f"5,9,1,1000,{HIGH},{LOW}", 0.2, ASSUMED),
        (",,R,,,SSB,\nYear,Low,Value,High,Low,Value,High", f"1,5,9,{LOW},1000,{HIGH}", 0.2, ASSUMED),
        ("Year,SSB,,,R\n,5%,Median,95%,", f"{LOW},1000,{HIGH},5", 0.2383, READ),
        ("With 90% confidence limits\nyear,ssb,ssb_lo,ssb_hi,r", f"1000,{LOW},{HIGH},5", 0.2383, READ),
        ("Année,BSR,CV BSR (%),Recrues", "1000,20.2,5", 0.2, FROM_CV),
        ("year,ssb,SE,recruits", "1000,202,5", 0.2, FROM_CV),
        ("year,ssb,ssb_sd,recruits", "1000,0.2,5", 0.2, ("log_error_assumed", {})),
    ],
)
def test_bounds_and_errors_give_the_sd_of_log_ssb(read, write, header, values, sd, said):
    stock = read(write(f"{header}\n2001,{values}\n"), recruitment_age=1)
    assert (stock.series.ssb[0], stock.series.recruits[0]) == (1000, 5)
    assert stock.series.ssb_log_sd == approx([sd], abs=1e-3)
    code, stated = said
    assert warned(stock, code, **stated)


def test_bounds_that_miss_their_estimate_are_not_used(read, write):
    stock = read(write("year,ssb,low,high,recruits\n2001,1000,1,9,5\n"), recruitment_age=1)
    assert stock.series.ssb_log_sd is None and warned(stock, "columns_unused", columns=["low", "high"])


def test_a_title_can_state_the_measure_of_ssb(read, write):
    assert read(write("SSB in millions of eggs\n" + PLAIN), recruitment_age=1).ssb_measure == "million_eggs"


@pytest.mark.slow
def test_a_huge_file_is_refused_from_its_first_rows(read, write, monkeypatch):
    monkeypatch.setattr(tidy, "read_lines", None)
    with pytest.raises(InputError, match="line 5: year 2001 is also on line 2"):
        read(write(PLAIN + ROWS * 30_000), recruitment_age=1)


def test_a_listing_is_in_the_order_of_strings_and_has_no_companions(write, tmp_path):
    for name in ("b.csv", "C.csv", "._b.csv", "~$b.xlsx"):
        write("", name)
    assert [path.name for path in listing(tmp_path)] == ["C.csv", "b.csv"]


@pytest.mark.parametrize(
    "text",
    [
        "Yr,Era,SpawnBio,Recruit_0\n1999,VIRG,9,9\n2000,INIT,9,9\n"
        "2001,TIME,15000,2000\n2002,TIME,25000,3000\n2003,TIME,35000,4000\n2004,FORE,9,9\n",
        "year,ssb,recruits,type\n" + ROWS.replace("\n", ",estimate\n") + "2004,9,9,Projected\n",
        "year,ssb,recruits,forecast\n" + ROWS.replace("\n", ",FALSE\n") + "2004,9,9,TRUE\n",
        PLAIN + "Short-term forecast\n2004,9,9\n2005,9,9\n",
        PLAIN + "2004 (proj.),9,9\n2005 (proj.),9,9\n",
    ],
)
def test_rows_that_are_not_history_are_left_out(read, write, text):
    stock = read(write(text), recruitment_age=1)
    assert (stock.series.year.tolist(), stock.series.ssb[-1]) == ([2001, 2002, 2003], 35000)
    assert warned(stock, "rows_not_history")


def test_row_names_that_r_keeps_as_numbers_can_be_the_years(read, write):
    columns = {"ssb": np.array([15e3, 25e3]), "recruits": np.array([2e3, 3e3])}
    saved = frame(columns, **{"row.names": np.array([2001, 2002])})
    assert read(write(rds(saved)), recruitment_age=1).series.year.tolist() == [2001, 2002]


def test_the_input_of_a_forecast_gives_its_first_year(read, write):
    block = '{}\n"Age","N","M","Mat","PF","PM","SWt","Sel","CWt"\n'
    block += '"1",900,0.3,0,0.5,0.5,0.1,0.05,0.2\n"2",{},0.2,1,0.5,0.5,0.3,0.4,0.5\n""\n'
    stock = read(write(block.format(2023, 500) + block.format(2024, "-")), fbar_ages=[2, 2])
    found = [stock.at_age.n, stock.at_age.stock_weight, stock.at_age.catch_weight]
    np.testing.assert_allclose(found, [[[900, 500]], [[0.1, 0.3]], [[0.2, 0.5]]])
    assert warned(stock, "table_unused")
