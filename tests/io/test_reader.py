"""Small look-alikes of real exports, with invented numbers."""

import pandas as pd
import pytest

import lmlib as lm

DAYS = ["2021-03-12", "2021-03-15", "2021-03-16"]
VALUES = [998.5, 1204.25, 1100.0]

EXPORTS = {
    "yahoo": "Date,Open,Close,Adj Close,Volume\n2021-03-11,null,null,null,null\n"
    "2021-03-12,1,2,998.5,10\n2021-03-15,1,3,1204.25,0\n2021-03-16,1,4,1100,7\n",
    "yfinance": "Price,Close,High,Volume\nTicker,ABC,ABC,ABC\nDate,,,\n"
    "2021-03-12,998.5,5,1\n2021-03-15,1204.25,6,2\n2021-03-16,1100,7,3\n",
    "yfinance across a change of clocks": "Date,Open,Close,Dividends\n"
    "2021-03-12 00:00:00-05:00,1,998.5,0.0\n2021-03-15 00:00:00-04:00,2,1204.25,0.0\n"
    "2021-03-16 00:00:00-04:00,3,1100.0,0.0\n",
    "investing, Portuguese": '\ufeff"Data","Último","Abertura","Vol.","Var%"\n'
    '"16.03.2021","1.100,00","1.000,00","1,92M","-1,11%"\n'
    '"15.03.2021","1.204,25","999,00","","0,08%"\n"12.03.2021","998,50","997,00","2,1B","1,3%"',
    "investing, English": '"Date","Price","Open","Change %"\n"Mar 16, 2021","1,100.00","5.0","1%"\n'
    '"Mar 15, 2021","1,204.25","6.0","2%"\n"Mar 12, 2021","998.50","7.0","-3%"\n',
    "nasdaq": "Date,Close/Last,Volume\n03/16/2021,$1100.00,5\n03/15/2021,$1204.25,6\n"
    "03/12/2021,$998.50,7\n",
    "fred": "DATE,ABC\n2021-03-11,.\n2021-03-12,998.5\n2021-03-15,1204.25\n2021-03-16,1100\n",
    "stooq": "Data,Otwarcie,Zamkniecie\n2021-03-12,1,998.5\n"
    "2021-03-15,2,1204.25\n2021-03-16,3,1100\n",
    "stooq bulk": "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>\nA.US,D,20210312,000000,1,998.5\n"
    "A.US,D,20210315,000000,2,1204.25\nA.US,D,20210316,000000,3,1100\n",
    "write.table": '"day" "x"\n"1" 2021-03-12 998.5\n"2" 2021-03-13 NA\n'
    '"3" 2021-03-15 1204.25\n"4" 2021-03-16 1100\n',
    "write.table, dates as row names": '"x"\n"2021-03-12" 998.5\n"2021-03-15" 1204.25\n'
    '"2021-03-16" 1100\n',
    "write.csv2": '"";"d";"x"\n"7";2021-03-12;998,5\n'
    '"8";2021-03-15;1204,25\n"11";2021-03-16;1100\n',
    "quantmod": '"Index" "A.Open" "A.Close" "A.Adjusted"\n2021-03-12 1 2 998.5\n'
    "2021-03-15 2 3 1204.25\n2021-03-16 3 4 1100\n",
    "pandas without names": ",0\n2021-03-12,998.5\n2021-03-15,1204.25\n2021-03-16,1100.0\n",
    "central bank": "Wechselkurse, täglich;;\nStand;17.03.2021;\nAnzahl;3;\n\nDatum;Wert;\n"
    "Einheit;EUR;\n12.03.2021;998,5;\n\n15.03.2021;1 204,25;\n16.03.2021;1 100;\nQuelle: Bank;;\n",
    "sdmx": "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS\nA.B,D,2021-03-12,998.5,4\n"
    "A.B,D,2021-03-15,1204.25,4\nA.B,D,2021-03-16,1100,4\n",
    "year, month and day": "ano;mês;dia;vazão\n"
    "2021;3;12;998,5\n2021;3;15;1204,25\n2021;3;16;1100\n",
    "month names": "fecha\tvalor\n12 de marzo de 2021\t998.5\n15 de marzo de 2021\t1204.25\n"
    "16 de marzo de 2021\t1100\n",
    "weekdays": 'd,x\n"Friday, March 12, 2021",998.5\n"Monday, March 15, 2021",1204.25\n'
    '"Tuesday, March 16, 2021",1100\n',
    "japanese": "日付,値\n2021年3月12日,998.5\n2021年3月15日,1204.25\n2021年3月16日,1100\n",
    "day numbers": "Date,x\n44267,998.5\n44270,1204.25\n44271,1100\n",
    "unix time": "timestamp,x\n1615507200,998.5\n1615766400,1204.25\n1615852800,1100\n",
    "comments": "# made by hand\n# date x\n2021-03-12  998.5\n# a remark\n2021-03-15 1204.25\n"
    "2021-03-16\t1100\n",
    "two downloads joined": "d,x\n2021-03-15,1204.25\n2021-03-16,1100\nd,x\n2021-03-12,998.5\n",
    "each line one cell": '"d,x"\n"2021-03-12,998.5"\n"2021-03-15,1204.25"\n"2021-03-16,1100"\n',
    "text with spaces": "d\tplace\tx\n2021-03-12\tSão Paulo, SP\t998.5\n"
    "2021-03-15\tSão Paulo, SP\t1204.25\n2021-03-16\tSão Paulo, SP\t1100\n",
    "spaces and decimal commas": "2021-03-12 998,5\n2021-03-15 1204,25\n2021-03-16 1100,0\n",
}


@pytest.mark.parametrize("kind", EXPORTS)
def test_exports(read, kind):
    series = read(EXPORTS[kind])
    assert series.tolist() == VALUES
    assert series.index.equals(pd.DatetimeIndex(DAYS))


@pytest.mark.parametrize(
    "text",
    [
        "998.5\n1204.25\n1100",
        "x\r998.5\r1204.25\r1100\r",
        "998,5\n1204,25\n1100\n",
        "valor\n998,50\n1.204,25\n1.100,00\n",
        'x\n998.5\n"1,204.25"\n"1,100"\n',
        "998,50\n1 204,25\n1 100,00\n",
        "# level\n9.985e+02\n1.20425D+03\n1.1E3\n",
        '"x"\n"1" 998.5\n"2" 1204.25\n"3" 1100\n',
        '"","x"\n"1",998.5\n"2",1204.25\n"3",1100\n',
        ",0\n0,998.5\n1,1204.25\n2,1100.0\n",
    ],
)
def test_bare_columns(read, text):
    assert read(text).tolist() == VALUES


@pytest.mark.parametrize(
    ("cells", "first", "frequency"),
    [
        ("1999-11 1999-12 2000-01", "1999-11", "M"),
        ("11/1999 12/1999 1/2000", "1999-11", "M"),
        ("1999M11 1999M12 2000M01", "1999-11", "M"),
        ("199911 199912 200001", "1999-11", "M"),
        ("1999.11 1999.12 2000.01", "1999-11", "M"),
        ("11/99 12/99 01/00", "1999-11", "M"),
        ("nov/55 dez/55 jan/56", "1955-11", "M"),
        ("1999Q3 1999Q4 2000Q1", "1999Q3", "Q"),
        ("T3-1999 T4-1999 T1-2000", "1999Q3", "Q"),
    ],
)
def test_periods(read, cells, first, frequency):
    rows = [f"{cell};{value}" for cell, value in zip(cells.split(), VALUES, strict=True)]
    series = read("\n".join(["period;x", *reversed(rows)]))
    assert series.index.equals(pd.period_range(first, periods=3, freq=frequency))
    assert series.tolist() == VALUES


def test_year_printed_once_beside_month_names(read):
    series = read("Jahr;Monat;Index\n1999;November;1,5\n;Dezember;2,5\n2000;Januar;3,5\n")
    assert series.index.equals(pd.period_range("1999-11", periods=3, freq="M"))


def test_years_quarters_and_months_stacked(read):
    series = read('"Title","CPI"\n"2000","9"\n"2000 Q1","8"\n"2000 JAN","1"\n"2000 FEB","2"\n')
    assert series.tolist() == [1, 2]
    assert "Kept the months" in series.attrs["warning"]


def test_years_under_a_name_in_any_language(read):
    series = read("mwaka,kiwango\n2003,1.5\n2002,2.5\n2001,3.5\n1999,0.5\n")
    assert series.to_dict() == {1999: 0.5, 2001: 3.5, 2002: 2.5, 2003: 1.5}


def test_times_of_day(read):
    zoned = read("t,x\n2021-11-07 01:30:00-04:00,1\n2021-11-07 01:30:00-05:00,2\n")
    assert zoned.index.equals(pd.date_range("2021-11-07 05:30", periods=2, freq="h", tz="UTC"))
    apart = read("date,time,x\n3/15/2021,11:30 AM,1\n3/15/2021,12:30 PM,2\n3/15/2021,1:30 PM,3\n")
    assert apart.index.equals(pd.date_range("2021-03-15 11:30", periods=3, freq="h"))


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_first_days_of_months_settle_the_order(read, form):
    months = pd.date_range("1986-08-01", periods=9, freq="MS")
    series = read("data;valor\n" + "".join(f"{day:{form}};1,{day.month}\n" for day in months))
    assert series.index.equals(months)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[("Último", e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")],
        *[("Último", e) for e in ("cp1252", "mac_roman", "cp850")],
        ("Zamknięcie", "cp1250"),
        ("Закрытие", "cp1251"),
        ("終値", "cp932"),
    ],
)
def test_encodings(read, name, encoding):
    series = read(f"d;x;{name}\r\n2021-03-12;1;2,5\r\n2021-03-15;3;4,5\r\n".encode(encoding))
    assert (series.name, series.tolist()) == (name, [2.5, 4.5])


def test_signs_and_units(read):
    series = read("x\n(1.5)\n−2.5\n3.5-\n+4.5\nR$ 5.5\n6.5%\n1'000.5\n1.5K\n1,23,456.5\n")
    assert series.tolist() == [-1.5, -2.5, -3.5, 4.5, 5.5, 0.065, 1000.5, 1500, 123456.5]
    assert "percentages as fractions" in series.attrs["warning"]


def test_it_says_what_it_decided(read):
    series = read(EXPORTS["yahoo"].replace("2021-03-11", "2021-03-17"))
    assert "'Adj Close', one of 4" in series.attrs["warning"]
    assert "Dropped 1 row with a missing value, the first on line 2" in series.attrs["warning"]
    assert "newest first" in read(EXPORTS["nasdaq"], "Volume").attrs["warning"]
    assert "not in date order" in read(EXPORTS["two downloads joined"]).attrs["warning"]
    assert "Quelle" in read(EXPORTS["central bank"]).attrs["warning"]
    assert "blank line" in read("x\n1.5\n\n2.5\n").attrs["warning"]
    assert "missing='-999'" in read("x\n1.5\n-999\n2.5\n2\n").attrs["warning"]
    assert "for a header" in read("x\nabout 1.5\n2.5\n3.5\n").attrs["warning"]
    assert "decimal=','" in read("66.887\n67.638\n").attrs["warning"]


def test_a_clean_file_gives_no_warning(read):
    series = read("date,x\n2021-03-12,66.887\n2021-03-15,67.638\n")
    assert (series.tolist(), series.name, series.attrs["warning"]) == ([66.887, 67.638], "x", "")
    assert series.attrs["notes"] == ("Read the column 'x'.", "The rows are oldest first.")


def test_other_columns_settle_the_decimal_mark(read):
    assert read('"a","b"\n"66.887","1,5%"\n"998","2,5%"\n', "a").tolist() == [66887, 998]


TWICE = "d,x\n2021-03-12,1\n2021-03-15,2\n2021-03-15,4\n"
TICKERS = "Price,Close,Close\nTicker,A,B\nDate,,\n2021-03-12,1,2\n2021-03-15,3,4\n"


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("d,x\n01/02/2024,1\n02/01/2024,2\n", {"dayfirst": True}, [2, 1]),
        ("d,x\n01/02/2024,1\n02/01/2024,2\n", {"dayfirst": False}, [1, 2]),
        (
            "d,x\n" + "".join(f"01/{m}/2024,{m}\n" for m in range(1, 6)),
            {"dayfirst": True},
            [1, 2, 3, 4, 5],
        ),
        ("d;x\n2021-03-12;66.887\n2021-03-15;67.638\n", {"decimal": ","}, [66887, 67638]),
        ('d,x\n2021-03-12,"66,887"\n2021-03-15,"67,638"\n', {"decimal": "."}, [66887, 67638]),
        ("d,x\n12.03.2021,66.887\n15.03.2021,67.638\n", {"decimal": "."}, [66.887, 67.638]),
        ("998\n1.002\n", {"decimal": ","}, [998, 1002]),
        ("a b\n1.5 2.5\n3.5 4.5\n", {"column": "B"}, [2.5, 4.5]),
        ("1.5 2.5\n3.5 4.5\n", {"column": "V1"}, [1.5, 3.5]),
        ("1.5 2.5\n3.5 4.5\n", {"column": 1}, [2.5, 4.5]),
        (TICKERS, {"column": "B"}, [2, 4]),
        (TICKERS, {"column": "Close A"}, [1, 3]),
        (TWICE, {"duplicates": "first"}, [1, 2]),
        (TWICE, {"duplicates": "last"}, [1, 4]),
        (TWICE, {"duplicates": "mean"}, [1, 3]),
        (TWICE, {"duplicates": "keep"}, [1, 2, 4]),
        ("x\n1.5\nsecret\n2.5\n", {"missing": "secret"}, [1.5, 2.5]),
        ("date,x\n2021/074,2\n2021/071,1\n", {"date_format": "%Y/%j"}, [1, 2]),
        ("date,x\n01042021,3\n15032021,2\n12032021,1\n", {"date_format": "%d%m%Y"}, [1, 2, 3]),
        ("d,x\n5 Machi 2021,2\n4 Machi 2021,1\n", {"date_column": False}, [2, 1]),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, text, options, values):
    with pytest.raises(ValueError, match=rf"^series\.csv: .*\b{next(iter(options))}="):
        read(text)
    assert read(text, **options).tolist() == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("date,x\n", "no numbers"),
        ("year,x\n2001,\n2002,\n", "no column of numbers"),
        ("d,x\n2021-03-12,1,5\n2021-03-15,2,5\n", "line 2 has 3 cells"),
        ("d,x\n2021-03-12,998\n2021-03-15,1,204\n2021-03-16,999\n", "line 3 has 3 cells"),
        ("a b c\n1.5 2 3\n4.5 6\n7.5 8 9\n", "line 3 has 2 cells"),
        ("d,x\n2021-02-27,1\n2021-02-30,2\n", "line 3: '2021-02-30' is not a possible date"),
        ("d,x\n2O21-03-11,1\n2021-03-12,1\n2021-03-15,2\n", "line 2: '2O21-03-11'"),
        ("d,x\n13/03/2021,1\n03/14/2021,2\n15/03/2021,3\n", "line 3"),
        ("d,x\n2021-03-12,1\n,2\n2021-03-15,2\n", "line 3"),
        ("d;x\n2021-03-12;1,5\n2021-03-15;2.5\n", "line 3: '2.5' does not fit"),
        ("x\ninf\n1.5\n2.5\n", "line 2: 'inf' is not a finite"),
        ("x\n1.5\n1e999\n2.5\n", "line 3"),
        ("year,x\n2001,about 3\n2002,1.5\n2003,2.5\n", "line 2"),
        ('d,x,note\n2021-03-12,1,"a\n2021-03-15,2,b\n2021-03-16,3,c"\n', "line 2 opens a quot"),
        ("<!DOCTYPE html><p>404</p>", "web page"),
        (b"\xd0\xcf\x11\xe0 old", r"old \.xls"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not plain text"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
    ],
)
def test_a_damaged_file_is_refused_in_one_line(read, content, message):
    with pytest.raises(ValueError, match=message) as caught:
        read(content)
    assert "\n" not in str(caught.value)


def test_options(read):
    assert read("n,100\nd,x\n1,5.5\n2,7.5\n3,6.5\n", skip=1).tolist() == [5.5, 7.5, 6.5]
    assert read("a:b\n5:1.5\n3:2.5\n", "b", sep=":").tolist() == [1.5, 2.5]
    assert read("x\n1.5\n-999.0\n2.5\n", missing=[-999]).tolist() == [1.5, 2.5]
    assert read("Łódź\n1.5\n2.5\n".encode("cp1250"), encoding="cp1250").name == "Łódź"
    two = "paid,due,x\n2021-03-12,2021-05-02,1\n2021-03-15,2021-05-01,2\n"
    assert read(two, date_column="due").tolist() == [2, 1]
    for bad in ({"decimal": ";"}, {"duplicates": "sum"}, {"sep": "::"}, {"encoding": "x"}):
        with pytest.raises(ValueError, match=next(iter(bad))):
            read("1.5\n2.5\n", **bad)
    with pytest.raises(ValueError, match="not among its columns, 'd', 'x'"):
        read(TWICE, "y")


def test_limits(read, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(257 * 2**20)
    with pytest.raises(ValueError, match=r"too large .* 256 MiB"):
        lm.read_series(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="more than 5,000,000 rows"):
        read("1\n" * 5_000_001)
    with pytest.raises(ValueError, match="3,000 columns"):
        read("1.5," * 2999 + "1.5")


@pytest.mark.parametrize(
    ("name", "value"),
    [("sep", 5), ("encoding", 5), ("date_format", 5), ("missing", None), ("column", 0.0)],
)
def test_an_option_of_the_wrong_type_is_named(read, name, value):
    with pytest.raises(ValueError, match=name):
        read("v\n1.5\n2.5\n3.5", **{name: value})


def test_skip_may_be_any_whole_number(read):
    assert read("9.5\n1.5\n2.5\n3.5", skip=1.0).tolist() == [1.5, 2.5, 3.5]
