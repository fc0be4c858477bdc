import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliotwin.twin.units import EVERYDAY_UNITS, conversion, pint_conversion, split_quantity


@pytest.mark.parametrize(("si", "unit"), [(si, unit) for si, units in EVERYDAY_UNITS.items() for unit in units])
def test_everyday_units_agree_with_pint(si, unit):
    assert conversion(unit, si) == pytest.approx(pint_conversion(unit, si), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "si", "value"),
    [
        ("800 degC", "K", 1073.15),
        ("800°C", "K", 1073.15),
        ("212 degF", "K", 373.15),
        ("10MWe", "W", 1e7),
        ("30 MWp", "W", 3e7),
        ("2 weeks", "s", 1_209_600),
        ("1 year", "s", 31_536_000),
        ("1.35 MW/m²", "W/m2", 1.35e6),
        ("−0.37 %/K", "1/K", -0.0037),
        ("1.1 kJ/(kg K)", "J/(kg.K)", 1100),
        ("3 W/m^2/K", "W/(m2.K)", 3),
    ],
)
def test_quantities_as_people_write_them(text, si, value):
    number, unit = split_quantity(text)
    factor, offset = conversion(unit, si)
    assert number * factor + offset == pytest.approx(value)


def test_a_temperature_interval_has_no_offset():
    assert conversion("degF", "K", difference=True) == pytest.approx((5 / 9, 0))


@pytest.mark.parametrize(
    ("unit", "si", "message"),
    [
        ("kg", "s", "cannot be converted to s"),
        ("deg", "1", "plain number"),
        ("m**9**9**9", "m", "not a unit"),
        ("Mw", "W", "megaweek"),
        ("KW", "W", "letter case"),
    ],
)
def test_wrong_units_are_refused(unit, si, message):
    with pytest.raises(ValueError, match=message):
        conversion(unit, si)


def test_a_comma_is_not_guessed_at():
    with pytest.raises(ValueError, match="ambiguous"):
        split_quantity("1,350 kW/m2")


@given(st.text("mWKs2^*/(). %-1e°", max_size=12))
def test_any_unit_converts_or_is_refused(unit):
    try:
        factor, _ = conversion(unit, "W")
    except ValueError:
        return
    assert factor > 0
