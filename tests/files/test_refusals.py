"""Lists that are refused, because reading them would be a guess."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.files.customer_csv import template_csv
from engine.files.loading import read_bytes


def refusal(data):
    with pytest.raises(InputError) as caught:
        read_bytes(data if isinstance(data, bytes) else data.encode(), "list.csv")
    return str(caught.value)


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("weight_kg", "heavy", "not a number"),
        ("weight_kg", "inf", "not a number"),
        ("weight_kg", "1e999", "not a number"),
        ("weight_kg", "1 2", "not a number"),
        ("weight_kg", "2 boxes", "unit"),
        ("weight_kg", "-1", "below 0"),
        ("weight_kg", "1,250", "two ways"),
        ("parcels", "1.5", "whole number"),
        ("kind", "depto", "Write depot"),
        ("accepts", "maybe", "door, pickup or either"),
        ("truck_only", "perhaps", "yes or no"),
        ("open", "morning", "not a time"),
        ("open", "9:75", "not a time"),
        ("open", "13:00 pm", "not a time"),
        ("open", "2026-01-02 09:00", "not a time"),
        ("open", "9", "an hour"),
        ("open", "0.375", "share of the day"),
        ("open", "0900", "without its colon"),
        ("close", "1700", "without its colon"),
        ("open", "32400", "seconds"),
        ("window", "1:00-5:00 pm", "written differently"),
        ("window", "9:00-10:00, 14:00-15:00", "not one time window"),
        ("window", "30:00-26:00", "closes before it opens"),
    ],
)
def test_a_bad_cell_is_named_by_row_column_and_value(heading, cell, cause):
    message = refusal(f'id,lat,lon,{heading}\na,52.5,13.4,\nb,52.5,13.4,"{cell}"\n')
    assert message.startswith(f"Row 3, column '{heading}': '{cell}' ")
    assert cause in message


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    assert refusal('Title\n\nname,lat,lon\n"two\nlines",1,2\n\nb,north,2\n').startswith("Row 6, column 'lat'")


def test_several_bad_rows_are_named_at_once():
    lines = refusal("lat,lon\n" + "a,b\n" * 7).splitlines()
    assert [line[:5] for line in lines] == ["Row 2", "Row 3", "Row 4", "Row 5", "Row 6", "And 2"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (" \n", "empty"),
        ("id,lat,lon\n", "no rows"),
        ("name,address\nShop,1 High Street\n", "does not geocode"),
        ("a,52.5,13.4\nb,52.6,13.5\n", "needs a header row"),
        ("id,lat\na,1\n", "none named 'lon'"),
        ("lat,lon\n119.79,25.5\n", "swapped"),
        ("lat,lon\n25.5,200\n", "Row 2, column 'lon': '200' is above 180"),
        ("id,lat,lon\na,1,2\nTotal,,\n", "Row 3, column 'lat'"),
        ("lat,lon,Weight (tons)\n1,2,3\n", "'tons' is not a unit"),
        ("lat,lon,weight (100 kg)\n1,2,3\n", "is not a unit"),
        ("lat (GCJ-02),lon (GCJ-02)\n1,2\n", "is not a unit"),
        ("lat,lon,weight,Weight unit\n1,2,3,kg\n1,2,3,LB\n", "Row 3, column 'Weight unit': 'LB' is a unit"),
        ("lat,lon,weight,demand\n1,2,3,4\n", "'weight' and 'demand' both"),
        ("lat,lon,window,close\n1,2,9:00-10:00,11:00\n", "'window' and 'close' both"),
        ("X,Y\n13.405,52.521\n13.411,52.525\n", "look like degrees"),
        ("x,y\n391000,5820000\n", "looks like metres"),
        ("lat,lon,weight_kg\n52.5,13.4,2,5\n", "Row 2 has 4 cells"),
        ("lat,lon,weight_kg,parcels\n52.5,13.4,2,\n52.5,13.4,2,5,\n", "Row 3 has 5 cells"),
        ("lat;lon;weight_kg\n52,5;13,4;1.250\n", "two ways"),
        ('lat,lon,name\n1,2,"Open\n3,4,Swallowed\n', "Row 2 has a double quote"),
        ("lat,lon\n" + "1,2\n" * 10_001, "up to 10,000"),
        (b"PK\x03\x04rest", "workbook"),
        ("lat,lon\n1,2\n".encode("utf-16-le"), "UTF-16 without"),
        ("lat,lon,name\n1,2,海景便利店\n".encode("gbk"), "encoding"),
        ("lat,lon,name\n1,2,Café\n".encode() + b"1,2,Caf\xe9\n", "Line 3 is not UTF-8"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_a_bad_list_is_refused_with_the_cause(data, cause):
    assert cause in refusal(data)


SCRAPS = [b",", b";", b'"', b"\n", b"\r", b"-", b":", b"1e9", b"9" * 400, b"\xff", b"(lb)", b" ", b"lat", b"\xc2\xb2"]


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(st.lists(st.tuples(st.integers(0, 400), st.integers(0, 6), st.sampled_from(SCRAPS) | st.binary(max_size=3))))
def test_a_damaged_list_is_read_or_refused_but_never_crashes(edits):
    data = bytearray(template_csv().encode())
    for at, length, scrap in edits:
        data[at : at + length] = scrap
    try:
        assert read_bytes(bytes(data), "list.csv").places
    except InputError as error:
        assert str(error).endswith(".")
