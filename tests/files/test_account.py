"""What a reader must use or refuse, and what it may pass over."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from bvd_experiments import InputError
from bvd_experiments.config.study_arguments import read_request
from bvd_experiments.files.farms.selection import load_population
from bvd_experiments.files.movements import cells
from bvd_experiments.files.movements.moves import read_records
from bvd_experiments.files.movements.placing import load_movements
from bvd_experiments.files.observations.table import read_observed
from bvd_experiments.files.tabular.units import scale_of
from bvd_experiments.study.population import Population
from tests.files.saving import write
from tests.helpers import defaults

OUT_OF = "year,quantity,value,out_of,out_of_error"
MOVES = "date,source,destination"


def farms(text, **options):
    given = {"file": str(write(text)), "every": 1, "size_above": 0, **options}
    return load_population(defaults().population.model_copy(update=given))


def movement_settings(text, **options):
    return defaults().movements.model_copy(update={"file": str(write(text)), **options})


def moves(text, **options):
    return read_records(movement_settings(text, **options))


def observed(text):
    return read_observed(write(text))


def totals(population):
    return len(population.labels), sum(animals * farms for animals, farms in population.sizes)


def workbook(rows, number_format="General"):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.active["B2"].number_format = number_format
    book.save(file)
    return file.getvalue()


@pytest.fixture(params=[0, 10**6], ids=["long", "short"])
def either_length(request, monkeypatch):
    monkeypatch.setattr(cells, "_LARGEST_BY_LINE", request.param)


@pytest.mark.parametrize("mark", [";", "\t", " ", "|", "; "])
@pytest.mark.parametrize(
    ("read", "rows"),
    [
        (observed, ["year,pi_found_percent", "2019,3.1", "2020,2.9", "2021,1.6"]),
        (observed, ["quantity,year,value", "births,2019,3", "births,2020,9", "births,2021,16"]),
        (farms, ["animals,farms", "12,30", "20,9", "50,3"]),
        (farms, ["id,animals", "F1,30", "F2,9", "", "F3,3"]),
        (farms, ["size,herds,cattle", "1-9,40,220", "10-29,60,1100", "30+,25,1500"]),
        (moves, [MOVES, "2020-01-05,A,B", "2020-01-06,B,C", "2020-01-07 10:00,C1,D1"]),
    ],
)
def test_a_row_with_another_separator_is_refused_with_its_line(read, rows, mark):
    with pytest.raises(InputError, match=f"line {len(rows)}:"):
        read("\n".join([*rows[:-1], rows[-1].replace(",", mark)]))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (observed, "2019,3.1\nyear,pi_found_percent\n2020,2.9"),
        (moves, f"2020-01-05,A,B\n{MOVES}\n2020-01-06,B,C"),
    ],
)
def test_data_above_the_header_is_refused(read, text):
    with pytest.raises(InputError, match=r"line 1: .* looks like data"):
        read(text)


@pytest.mark.parametrize(
    "note", ["Cattle register, 2020", "Source: HI-Tier, 2020", "2021: not yet final", "# 2021,3"]
)
@pytest.mark.parametrize(
    ("read", "table"),
    [
        (observed, "year;births\n2019;31\n2020;29"),
        (farms, "farm;animals\nNorth;30\nSouth;9"),
        (moves, "date;source;destination\n2020-01-05;A;B\n2020-01-06;B;C"),
    ],
)
def test_titles_and_notes_are_skipped_and_told(read, table, note):
    assert "note: line 1, 6" in read(f"{note}\n{table}\n\n{note}").description


def test_lines_are_counted_through_empty_ones_and_notes(either_length):
    rows = f"{MOVES}\n2020-01-05,A,B\n\n# checked\n{MOVES}\n,,\nTotal,,\n2020-01-06,B,C\n"
    assert "2 rows" in (said := moves(rows).description) and "line 4, 5, 7" in said
    with pytest.raises(InputError, match="line 9"):
        moves(rows + "2020-02-31,B,C\n")
    with pytest.raises(InputError, match="line 2: has more cells"):
        moves(f"{MOVES}\n1,2020-01-05,A,B\n")


@pytest.mark.parametrize(
    ("number_format", "value"), [("0.0%", 2.9), ("0%;[Red]-0%", 2.9), ('0.000"%"', 0.029)]
)
def test_a_cell_is_the_percentage_that_it_shows(number_format, value):
    content = workbook([["year", "pi_found_percent"], [2020, 0.029]], number_format)
    assert observed(content).observations[0].value == value


@pytest.mark.parametrize(
    ("table", "quantity", "value"),
    [
        ("year,quantity,unit,value\n2020,farms_found,%,46", "farms_found_percent", 46),
        ("year,quantity,unit,value\n2020,farms_found,herds,46", "farms_found", 46),
        ("Jahr;Merkmal;Einheit;Wert\n2020;pi_found;‰;4,8", "pi_found_percent", 0.48),
        ("year,quantity,value,unit\n2020,births,4.9,million", "births", 4_900_000),
        ("year,pi_found,unit\n2020,0.48,% of births", "pi_found_percent", 0.48),
        ("year,farms_found\n,%\n2020,46", "farms_found_percent", 46),
        ("Jahr;pi_found;births\n2020;1.520;4.929.160", "pi_found", 1520),
        ("Jahr;pi_found\n2019;980\n2020;1.520", "pi_found", 1520),
        ("Jahr;pi_found;births_percent\n2020;1.520;38,5", "pi_found", 1520),
    ],
)
def test_units_and_grouped_digits_are_used(table, quantity, value):
    assert observed(table).observations[-1][:3] == (2020, quantity, value)


@pytest.mark.parametrize(
    "table",
    [
        f"{OUT_OF},error\n2020,pi_found,40,8000,400,2\n2020,births,7",
        f"{OUT_OF}\n2020,pi_found,40 ± 5%,8'000,5 %\n2020,births,7,,",
        "year,quantity,value,Out of\n2020,pi_found,40±2,8000 ± 400\n2020,births,7,-",
        "year,births,pi_found,pi_found_out_of_error,pi_found_sd,pi_found_out_of\n2020,7,40,400,2,8000",
    ],
)
def test_a_count_with_its_denominator_is_a_percentage(table):
    births, found = observed(table).observations
    assert found == (2020, "pi_found_percent", 0.5, "=", 0.025, "", 8000, 400)
    assert (births.quantity, births.common_error, found.common_error) == ("births", 0, 0.05)
    assert all(type(one)(**one.plain()) == one for one in (births, found))
    assert list(births.plain()) == ["year", "quantity", "value", "relation", "error", "source"]


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (f"{OUT_OF}\n2020,pi_found_percent,4,1000,", "line 2.*give the count as pi_found"),
        (f"{OUT_OF}\n2020,pi_found,4,,10", "no out_of"),
        (f"{OUT_OF}\n2020,pi_found,4,3,", "4 is more than out_of"),
        (f"{OUT_OF}\n2020,pi_found,0,0,", "above 0"),
        (f"{OUT_OF}\n2020,pi_found,4,100,100", "above its error"),
        (f"{OUT_OF}\n2020,pi_found,4,<100,", "out_of must be a number"),
        (f"{OUT_OF}\n2020,pi_found,4,many,", "not a number.*out_of"),
        (f"{OUT_OF}\n2020,pi_found,4,680.000,", "write a thousand as.*out_of"),
        (f"{OUT_OF},unit\n2020,pi_found,4,680,,thousand", "write both in full"),
        ("year,pi_found,out_of\n,animals,thousand\n2020,4,680", "write out_of in full"),
        ("year,pi_found,farms_found,out_of\n2020,4,2,100", "cannot serve several"),
        ("year,pi_found,out_of,pi_found_out_of\n2020,4,90,100", "given twice"),
        ("year,pi_found,births_out_of\n2020,4,100", "no column births"),
        ("year,quantity,value,unit\n2020,pi_found,4,% of herds", "no unit of pi_found"),
        ("year,quantity,value,unit\n2020,pi_found_percent,4,animals", "no unit of pi_found"),
        ("year,quantity,value,tested\n2020,pi_found,4,1000", "'tested'.*denominator"),
        ("year,quantity,value,ci\n2020,pi_found,4,2-6", "'ci'.*error"),
        ("year,quantity,value,value\n2020,pi_found,4,5", "further values"),
        ("year,quantity,value,in\n2020,pi_found,4,%", "a unit"),
        ("year,quantity,sign,value\n2020,pi_found,<,4", "bound"),
        ("year,births,\n2020,4,900\n2021,5,950", "column 3"),
        ("Births, in thousands\nyear;births\n2020;4929", "line 1.*unit"),
        ("year;pi_found\n2020;1.520", "write a thousand as"),
    ],
)
def test_what_could_change_an_observation_is_refused(table, named):
    with pytest.raises(InputError, match=named):
        observed(table)


@pytest.mark.parametrize(
    ("title", "scale"),
    [
        *((f"Cattle{unit}", 1000) for unit in (" (000)", " ('000 head)", "_000s", " x1000")),
        *((f"Rinder{unit}", 1000) for unit in (" in 1 000", " (Tsd.)", " [1.000 Stück]")),
        ("Cattle, million head", 10**6),
        *((text, 1) for text in ("Cattle 2000", "Farms with over 1 000 head", "1,000", "2 000")),
    ],
)
def test_the_scale_in_a_title(title, scale):
    assert scale_of(title) == scale


@pytest.mark.parametrize(
    ("table", "options", "named"),
    [
        ("Cattle (in thousands)\nsize;herds;cattle\n1-9;12;60\n10-49;30;840", {}, "line 1.*unit"),
        ("size;herds;cattle;unit\n1-9;12;60;1000\n10-49;30;840;1000", {}, "ignore_columns"),
        ("size;herds (k);cattle (k)\n1-9;12;60\n10-49;30;840", {}, "single farms"),
        ("animals;% of farms\n5;60\n50;40", {}, "single farms"),
        ("year;animals;farms\n2020;5;60\n2021;5;58", {}, "several censuses"),
        ("animals;farms\n5;60\n50;40", {"animals_column": "1"}, "farms_column=farms"),
        ("id;animals;survey weight\na;5;60\nb;50;40", {}, "weights"),
        ("holding_no,postcode\nA,4500\nB,1300", {}, "animals_column"),
        ("holding_no,stock,milk\nA,45,3\nB,130,9", {}, "animals_column"),
        ("holding_no,stock\nA,n/a\nB,130", {}, "line 2: 'n/a'"),
        ("id,animals\nA,45\n#N/A,130", {}, "line 3.*missing"),
    ],
)
def test_what_could_change_the_farms_is_refused(table, options, named):
    with pytest.raises(InputError, match=named):
        farms(table, **options)


@pytest.mark.parametrize("last", ["30-", "30 –", "30 bis", "30..", "30 and up"])
def test_open_classes(last):
    assert (
        totals(farms(f"size;herds;cattle\n-9;40;220\n10-19;9;99\n20-29;9;200\n{last};2;99"))[0]
        == 60
    )


def test_the_columns_of_a_class_table_can_be_named():
    table = "k;a;b\n1-9;40;220\n10-29;60;1100"
    assert totals(farms(table, farms_column="a", animals_column="b")) == (100, 1320)


@pytest.mark.parametrize(
    ("header", "rows", "named"),
    [
        ("lat,lon", "52.1,10.2 0,0 52.2,10.3", "line 3.*unknown place"),
        ("lat,lon", "52.1,10.2 52.2,10.3 0,10.3", "line 4.*unknown place"),
        ("x,y", "500100,5600000 -9999,-9999 502000,5603000", "line 3.*unknown place"),
        ("x,y", "0,0 0,0 2000,3000", "line 2.*unknown place"),
        ("x,y", "500.1,5600.2 502.5,5601.5 509.5,5610.5", "would span"),
        ("x,y", "10200000,52100000 19300000,52200000 10400000,50200000", "would span"),
        ("lat,lon", "0.91,0.17 0.92,0.18 0.93,0.16", "radians"),
        ("x_lambert,y_lambert", "1,2 3,4 5,6", "x_column"),
        ("x,y", "0,0 2000,0 0,3000", None),
        ("lat,lon", "52.1,0 52.2,0.1 52.3,-1", None),
        ("x_km,y_km", "500.1,5600.2 502.5,5601.5 509.5,5610.5", None),
    ],
)
def test_neighbours_need_true_places(header, rows, named):
    lines = (f"H{n},50,{row}" for n, row in enumerate(rows.split()))
    asked = [f"population.file={write(chr(10).join([f'id,animals,{header}', *lines]))}"]
    population = farms(Path("table").read_text())
    assert totals(population) == (3, 150)
    if named is None:
        assert population.places.pairs_within(14) and not population.places.pairs_within(1)
    else:
        with pytest.raises(InputError, match=named):
            read_request([*asked, "neighbours.beta=0.01"])


@pytest.mark.parametrize(
    ("title", "values"),
    [("price", (12, 7)), ("weight", (450, 512)), ("lot", ("007", "012")), ("k", (1, 1))],
)
def test_numbers_that_count_no_animals_are_passed_over(title, values):
    records = moves(f"{MOVES},{title}\n" + "".join(f"2020-01-05,A,B,{v}\n" for v in values))
    assert f"passed over: '{title}'" in records.description
    assert records.columns["animals"].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("values", "named"),
    [((12, 7), "number of animals"), (("cattle", "Pig"), "species"), (("", "void"), "cancelled")],
)
def test_a_doubtful_column_can_be_ignored(values, named):
    text = f"{MOVES},k\n" + "".join(f"2020-01-05,A,B,{v}\n" for v in values)
    with pytest.raises(InputError, match=rf"{named}.*movements\.ignore_columns=\[k\]"):
        moves(text)
    assert moves(text, ignore_columns=["k"]).columns["animals"].tolist() == [1, 1]


def test_an_age_in_months_is_used():
    records = moves(f"{MOVES},age (months)\n2020-01-05,A,B,3\n2020-01-05,A,B,12\n")
    assert records.columns["min_age"].tolist() == [0, 365]


@pytest.mark.parametrize("spelled", ["102.0", "102.00", "1.02e+02", "1.020000000000000000E+02"])
def test_a_holding_that_was_taken_for_a_number(spelled):
    assert moves(f"{MOVES}\n2020-01-05,101,{spelled}\n2020-01-06,102,101").holdings == [
        "101",
        "102",
    ]
    assert farms(f"id,animals\n{spelled},40").index_of("102.0") == 0


def test_identifiers_with_a_point_stay_apart():
    assert moves(f"{MOVES}\n2020-01-05,12.0,12\n2020-01-05,12.1,12").holdings == [
        "12.0",
        "12.1",
        "12",
    ]


def test_long_identifiers_in_a_parquet_column_of_floats():
    ids = [276_091_234_567_890, 276_091_234_567_891]
    table = pd.DataFrame({"day": [1, 2], "source": ids, "destination": [ids[1], None]})
    assert moves(table.to_parquet()).holdings == list(map(str, ids))


@pytest.mark.parametrize(
    "ids",
    [
        ("2.76091E+14", "2.76092E+14"),
        ("2,76E+14", "7"),
        ("276091000000000", "276092000000000"),
        (2760912345678900, 7),
    ],
)
def test_rounded_identifiers_are_refused(ids):
    for read, rows in (
        (moves, [["day", "source", "destination"], [1, *ids]]),
        (farms, [["id", "animals"], *([one, 40] for one in ids)]),
    ):
        with pytest.raises(InputError, match=r"line 2: .*rounded"):
            read(workbook(rows))


@pytest.mark.parametrize("marker", ["#N/A", "#NV", "<NA>", "\\N", "#REF!", ".", "(null)", "-999"])
def test_a_missing_holding_links_no_farms(marker):
    records = moves(f"{MOVES}\n2020-01-05,A,{marker}\n2020-01-20,{marker},B\n")
    assert records.holdings == ["A", "B"] and "link no farms: 2" in records.description


def test_an_id_beside_an_unknown_tag_is_not_taken_for_the_animal():
    Path("out").write_text("ID;Marke;BNR15;ABGA_DAT\n1;A2;C;10.02.2020\n2;A1;D;10.02.2020\n")
    arrivals = "ID;Marke;BNR15;ZUGA_DAT\n1;A1;A;10.02.2020\n2;A2;B;11.02.2020\n"
    with pytest.raises(InputError, match=r"movements\.columns\.animal=Marke"):
        moves(arrivals, departures_file="out")
    records = moves(arrivals, departures_file="out", columns={"animal": "Marke"})
    assert [records.holdings[at] for at in records.columns["source"]] == ["D", "C"]


@pytest.mark.parametrize("above", ["", "Moves of 2020\n", "a,b,c\n", "0,1,2\n", ",from,to\n"])
@pytest.mark.parametrize("day", ["2020-01-05 10:00", "5 Jan 2020", "Jan 5 2020"])
def test_columns_by_number_lose_no_move(above, day, either_length):
    numbers = {"day": "1", "source": "2", "destination": "3"}
    assert len(moves(f"{above}{day},A,B\n{day},B,C\n", columns=numbers).columns["day"]) == 2


def test_a_column_number_is_not_sought_among_the_cells_of_a_first_move():
    records = moves("3,1,2\n4,2,1\n", columns={"day": "1", "source": "2", "destination": "3"})
    assert records.columns["day"].tolist() == [3, 4]


def test_the_columns_that_are_still_needed_are_named():
    text = "Moves, all\nmoved_on,off_cph,on_cph\n2020-01-05,F001,F002\n"
    with pytest.raises(InputError, match=r"line 2: .* for source, destination; .*off_cph") as error:
        moves(text, columns={"day": "moved_on"})
    assert "F001" not in str(error.value)


@pytest.mark.parametrize("form", ["20-0{}-0{}", "20/0{}/0{}", "98.0{}.0{}"])
def test_a_short_year_that_may_come_first_is_asked_for(form):
    text = f"{MOVES}\n{form.format(1, 5)},A,B\n{form.format(2, 3)},B,C\n"
    with pytest.raises(InputError, match=r"movements\.date_order=ymd"):
        moves(text)
    assert str(moves(text, date_order="ymd").first_date)[2:] == f"{form[:2]}-01-05"


@pytest.mark.parametrize("year", [2002, 2019, 2021, 2200, None])
def test_a_stray_date_is_warned_of_with_its_line(year):
    dates = list(pd.date_range("2020-01-02", periods=60, freq="6D").strftime("%Y-%m-%d"))
    dates[30] = f"{year or 2020}-06-30"
    text = "\n".join([MOVES, *(f"{date},A,B" for date in dates)])
    said = load_movements(
        movement_settings(text), Population(((20, 2),), ("A", "B"), "")
    ).description
    assert ("Warning: table, line 32:" in said) == ("Warning" in said) == bool(year)


def test_a_holding_that_has_lost_its_zeros_is_warned_of():
    register = Population(((20, 2),), ("007", "112"), "")
    said = load_movements(movement_settings(f"{MOVES}\n2020-01-05,7,112"), register).description
    assert "Warning" in said and "'7' for '007'" in said
